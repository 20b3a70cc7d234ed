// Python's problems, algorithms and reductions enter the catalogue here, as any user's do.
#include <tandem/experiments/catalogue/catalogue.hpp>
#include <tandem/experiments/problems/matrices/matrix_spec.hpp>
#include <tandem/experiments/python/frame.hpp>
#include <tandem/experiments/python/views.hpp>
#include <tandem/reductions/bounds/contraction_classes.hpp>

namespace tandem::experiments::python {
namespace {

using Texts = std::vector<std::string>;
using OptionalText = std::optional<std::string>;

template <class T>
T member(const py::handle& object, const char* name) {
  return object.attr(name).cast<T>();
}

/// The word, the shape and the bytes of an array.
template <tcu::Word T>
py::tuple array_of(const HostMatrix<T>& matrix) {
  std::string bytes;
  for (tcu::Index i = 0; i < matrix.shape.rows; ++i) {
    const std::vector<T> row = matrix.row(i);
    bytes.append(reinterpret_cast<const char*>(row.data()), row.size() * sizeof(T));
  }
  return py::make_tuple(dtype_of(tcu::word_type_of<T>), matrix.shape.rows, matrix.shape.cols,
                        py::bytes(bytes));
}

/// Python makes the inputs whole, from the random entries that C++ would have taken.
template <tcu::Word T>
std::vector<std::vector<T>> generated_by(const Kept& rules, const MatrixSpec& spec,
                                         const MatrixSizes& sizes, const Request& request) {
  py::list random;
  for (const MatrixShape& input : spec.inputs)
    random.append(array_of(random_matrix<T>(request, sizes.shape_of(input), random.size() + 1)));
  std::vector<std::vector<T>> inputs;
  for (const std::string& bytes : rules->attr("generate")(random).cast<Texts>()) {
    std::vector<T>& words = inputs.emplace_back(bytes.size() / sizeof(T));
    std::ranges::copy(bytes, reinterpret_cast<char*>(words.data()));
  }
  return inputs;
}

/// For one instance, whose reference answer `rules` keeps.
template <tcu::Word T>
detail::MatrixRules<T> rules_on(const Kept& rules, const MatrixSpec& spec, const Request& request) {
  const auto check = [rules](const std::vector<HostMatrix<T>>& inputs, const HostMatrix<T>& answer,
                             double error_growth) {
    return in_python([&] {
      py::list arrays;
      for (const HostMatrix<T>& input : inputs) arrays.append(array_of(input));
      const py::object found = rules->attr("check")(arrays, array_of(answer), error_growth);
      return Assessment{member<OptionalText>(found, "fault"), member<OptionalText>(found, "doubt")};
    });
  };
  if (!member<bool>(*rules, "generates"))
    return {check, [](const MatrixPlace&, T random) { return random; }};
  const auto inputs = std::make_shared<std::vector<std::vector<T>>>();
  return {check, [=](const MatrixPlace& at, T) {
            if (inputs->empty())
              *inputs = in_python([&] { return generated_by<T>(rules, spec, at.sizes, request); });
            return inputs->at(at.input).at(at.row * at.sizes(spec.inputs[at.input].cols) + at.col);
          }};
}

MatrixShape shape_of(const py::handle& shape) {
  return {member<std::string>(shape, "name"), member<std::string>(shape, "rows"),
          member<std::string>(shape, "cols"), static_cast<Structure>(member<int>(shape, "kind"))};
}

AnyProblem problem_of(const std::string& name, const std::string& summary, const py::list& inputs,
                      const py::handle& output, const std::string& verifier,
                      const std::map<std::string, std::string>& side_options, const Texts& dtypes,
                      const py::function& make_rules) {
  MatrixSpec spec{name, summary, {}, shape_of(output), verifier, side_options};
  for (const py::handle input : inputs) spec.inputs.push_back(shape_of(input));
  detail::require_free_names(spec);
  const auto with_new_rules = [spec, dtypes, make = kept(make_rules)](const Request& request) {
    return in_python([&] {
      const Kept rules = kept((*make)());
      std::vector<detail::RulesOfAWord> each;
      for (const std::string& dtype : dtypes) {
        tcu::with_word_type(word_of(dtype), [&]<tcu::Word T>(T) {
          each.emplace_back(rules_on<T>(rules, spec, request));
        });
      }
      return detail::problem_of(spec, each);
    });
  };
  ProblemInfo info = with_new_rules({}).info;
  info.size_from_options = [side_options](const Request& request) -> std::optional<tcu::Index> {
    tcu::Index longest = 1;
    for (const auto& [side, option] : side_options) {
      if (!request.has(option)) return std::nullopt;
      longest = std::max(longest, request.integer(option, 1).value());
    }
    return longest;
  };
  return {info, [with_new_rules](const Request& request) {
            return (*with_new_rules(request).read)(request);
          }};
}

/// What a Python plan comes to, but for its solver.
AnyPlan claims_of(const py::handle& planned) {
  AnyPlan plan{{{}, member<double>(planned, "error_growth")}};
  plan.claims.method = member<std::string>(planned, "method");
  using Terms = std::tuple<std::string, algorithms::Sides, std::string, std::string>;
  for (const auto& [spec, sides, arrays, where] : member<std::vector<Terms>>(planned, "terms"))
    plan.claims.classes.push_back(reductions::as_contraction(spec, sides, {arrays, where}));
  for (const auto& [name, value] : member<std::map<std::string, std::string>>(planned, "settings"))
    plan.settings.push_back({name, value});
  return plan;
}

std::pair<AnyPlan, Kept> ask(const Kept& plan, const Request& request, const AnySizes& sizes) {
  const tcu::Index memory = request.io_parameters().memory;
  return in_python([&] {
    const py::object planned = (*plan)(sizes.sides, request.options, memory, request.seed);
    return std::pair(claims_of(planned), kept(planned.attr("solve")));
  });
}

/// What entries and reductions have alike.
template <class Part>
Part part_from(const py::handle& solver) {
  Part part;
  part.name = member<std::string>(solver, "name");
  part.summary = member<std::string>(solver, "summary");
  for (const auto& [name, value, help] :
       member<std::vector<std::array<std::string, 3>>>(solver, "option_rows"))
    part.options.push_back({name, value, help});
  part.why_not_oblivious = member<std::string>(solver, "why_not_oblivious");
  part.oblivious = part.why_not_oblivious.empty();
  return part;
}

void add_algorithm(Catalogue& catalogue, const AnyProblem& problem, const py::handle& algorithm,
                   const py::function& make_plan) {
  auto entry = part_from<AnyEntry>(algorithm);
  entry.native = member<bool>(algorithm, "native");
  entry.twin = member<bool>(algorithm, "twin");
  entry.least_memory = member<tcu::Index>(algorithm, "least_memory");
  entry.plan = [make = kept(make_plan)](const Request& request, const AnySizes& sizes) {
    auto [plan, solver] = ask(make, request, sizes);
    plan.solve.run = [own = solver](tcu::Machine& machine, const Operands& operands) {
      Frame::call(own, machine, operands);
    };
    return plan;
  };
  catalogue.add(problem, entry);
}

void add_reduction(Catalogue& catalogue, const AnyProblem& from, const AnyProblem& to,
                   const std::string& default_solver, const py::handle& described,
                   const py::function& make_plan) {
  auto reduction = part_from<AnyReduction>(described);
  reduction.default_solver = default_solver;
  reduction.plan = [make = kept(make_plan)](const Request& request, const AnySizes& sizes,
                                            AnyOracle& oracle) {
    auto [plan, solver] = ask(make, request, sizes);
    const double own_growth = plan.solve.error_growth;
    plan.solve = detail::with_instances_found(
        oracle, sizes, [own = solver](auto&... given) { Frame::call(own, given...); });
    plan.solve.error_growth += own_growth;
    // Any other solver need not form the terms that the reduction has declared.
    if (!oracle.solves_within(reductions::classes::classical_product)) plan.claims.classes.clear();
    return plan;
  };
  catalogue.add(from, to, reduction);
}

}  // namespace

void bind_catalogue(py::module_& module) {
  py::class_<AnyProblem>(module, "Problem").def(py::init(&problem_of));
  py::class_<Catalogue>(module, "Catalogue")
      .def(py::init([] {
        static const Catalogue builtin = builtin_catalogue();
        return builtin;
      }))
      .def("problem", &Catalogue::problem)
      .def("solvers",
           [](const Catalogue& self) {
             std::vector<std::pair<std::string, std::string>> problems;
             for (const Algorithm& x : self.algorithms())
               problems.emplace_back(x.name, x.problem.name);
             return problems;
           })
      .def("add_algorithm", add_algorithm)
      .def("add_reduction", add_reduction);
}

}  // namespace tandem::experiments::python
