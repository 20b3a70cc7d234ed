// Python calls the program's own commands, so both give the same counts, rows and messages.
#include <tandem/experiments/formats/files/held_input.hpp>
#include <tandem/experiments/formats/graphs/edges.hpp>
#include <tandem/experiments/formats/topology_file.hpp>
#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/python/hosting.hpp>
#include <tandem/experiments/run/conformance.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <gmpxx.h>

#include <sstream>

namespace tandem::experiments::python {
namespace {

/// An input in Python's memory.
struct Input {
  std::string name;
  py::bytes bytes;
  std::any value{};
  std::string kind{};
  bool may_be_infinite = false;
};

Input graph_input(std::string name, py::bytes identity, const std::string& format,
                  std::optional<bool> directed, std::vector<std::string> names,
                  const py::bytes& ends, std::set<std::string> ignored) {
  if (names.empty()) refuse("{}: the graph has no vertices; give it at least one", name);
  Edges edges;
  edges.vertices = std::ssize(names);
  edges.directed = directed.value_or(true);
  if (directed) edges.direction = Edges::Direction::declared;
  edges.names = std::move(names);
  edges.format = format;
  edges.ignored = std::move(ignored);
  std::array<tcu::Index, 2> pair{};
  for (std::string_view rest = ends; rest.size() >= sizeof pair; rest.remove_prefix(sizeof pair)) {
    std::memcpy(pair.data(), rest.data(), sizeof pair);
    edges.pairs.emplace_back(pair[0], pair[1]);
  }
  return {std::move(name), std::move(identity), std::move(edges), "a graph"};
}

using LayerRow = std::tuple<std::string, tcu::Index, tcu::Index, tcu::Index, tcu::Count>;

Input layers_input(std::string name, py::bytes identity, const std::vector<LayerRow>& rows) {
  std::vector<TopologyLayer> layers;
  layers.reserve(rows.size());
  for (const auto& [layer, p, r, q, products] : rows) layers.push_back({layer, p, r, q, products});
  return {std::move(name), std::move(identity), std::move(layers), "a model"};
}

/// Calls `work` while the inputs are held.
int holding(std::span<const Input> inputs, const std::function<int()>& work) {
  if (inputs.empty()) return work();
  const Input& first = inputs.front();
  detail::HeldInput held(first.name, static_cast<std::string_view>(first.bytes), first.value,
                         first.kind);
  held.may_be_infinite = first.may_be_infinite;
  return holding(inputs.subspan(1), work);
}

/// Hands what a command says on standard error to a Python function.
class Speaker final : public std::stringbuf {
 public:
  explicit Speaker(const py::function& say) : say_(say) {}

 private:
  int sync() override {
    const std::string text = str();
    str("");
    try {
      in_python([&] { say_(text_of(text)); });
    } catch (...) {
      put_off(std::current_exception());
    }
    return 0;
  }

  const py::function& say_;
};

/// A flag is true or false, and any other value is text.
using Values = std::map<std::string, std::variant<bool, std::string>>;

detail::OptionValues values_for(const detail::Command& command, const Catalogue& catalogue,
                                const Values& given) {
  const std::vector<Option> known = command.all_options(catalogue);
  detail::OptionValues values;
  for (const auto& [name, value] : given) {
    const auto option = std::ranges::find(known, name, &Option::name);
    if (option == known.end()) {
      std::vector<std::string_view> names;
      names.reserve(known.size());
      for (const Option& each : known) names.emplace_back(each.name);
      refuse("{} has no option --{}; did you mean '{}'?", command.name, printable(name),
             name == "l" ? "latency" : nearest(name, names));
    }
    const bool* const flag = std::get_if<bool>(&value);
    if (option->value.empty() != (flag != nullptr)) {
      refuse(
          "--{} {}", name,
          flag != nullptr ? "takes a value, and is no flag" : "is a flag; give it True or False");
    }
    if (flag == nullptr || *flag)
      values[name] = flag == nullptr ? std::get<std::string>(value) : "";
  }
  return values;
}

/// All that a command leaves.
struct Outcome {
  int status = 0;
  std::string printed;
  std::string text;
  std::string html;
  std::vector<std::string> faults;
  std::vector<std::string> rows;
  std::vector<std::string> names;
  std::optional<std::string> answer;

  /// The answer's `form` is "npy", "text" as `--output` writes it, or none.
  detail::Caller caller(const std::string& form) {
    detail::Caller own{.on_result =
                           [this](const std::string& shown, const Table& table, const auto& said) {
                             faults = said;
                             text = shown;
                             html = to_html(table);
                           },
                       .on_row = [this](const std::string& row) { rows.push_back(row); }};
    own.observer.on_instance = [this](const InstanceInfo& instance) { names = instance.names; };
    if (form.empty()) return own;
    own.observer.on_answer = [this, form](const Trial& trial) {
      std::ostringstream out;
      out.exceptions(std::ios::badbit);
      form == "npy" ? trial.write_npy(out) : trial.write(out);
      answer = std::move(out).str();
    };
    return own;
  }
};

Outcome obey(const Catalogue& catalogue, const std::string& name, const std::string& algorithm,
             const std::vector<std::string>& words, const Values& values,
             const std::vector<Input>& inputs, const std::string& answer_form,
             const py::function& say, bool can_redraw, bool runs_python) {
  const std::vector<detail::Command> commands = detail::all_commands();
  const auto command = std::ranges::find(commands, name, &detail::Command::name);
  if (command == commands.end()) refuse("there is no command {}", in_quotes(name));
  Outcome outcome;
  std::ostringstream out;
  Speaker speaker(say);
  std::ostream err(&speaker);
  const Console console{out, err, can_redraw};
  detail::Invocation given{catalogue,
                           console,
                           algorithm,
                           words,
                           values_for(*command, catalogue, values),
                           outcome.caller(answer_form)};
  given.caller.has_slow_instructions = runs_python;
  outcome.status = holding(inputs, [&] {
    const Hosting hosting;
    return command->run(given);
  });
  throw_what_was_put_off();
  forget_crossing();
  outcome.printed = std::move(out).str();
  return outcome;
}

py::list texts_of(const std::vector<std::string>& all) {
  py::list texts;
  for (const std::string& bytes : all) texts.append(text_of(bytes));
  return texts;
}

py::tuple check(const Catalogue& catalogue, const std::string& name) {
  const Conformance found = [&] {
    const Hosting hosting;
    return check_conformance(catalogue, name);
  }();
  forget_crossing();
  return py::make_tuple(found.runs, found.refused, texts_of(found.failures));
}

}  // namespace

void bind_commands(py::module_& module) {
  py::class_<Input>(module, "Input")
      .def(py::init<std::string, py::bytes>())
      .def_readwrite("may_be_infinite", &Input::may_be_infinite)
      .def_static("graph", graph_input)
      .def_static("layers", layers_input);
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("status", &Outcome::status)
      .def_property_readonly("printed", [](const Outcome& x) { return text_of(x.printed); })
      .def_property_readonly("text", [](const Outcome& x) { return text_of(x.text); })
      .def_property_readonly("html", [](const Outcome& x) { return text_of(x.html); })
      .def_property_readonly("faults", [](const Outcome& x) { return texts_of(x.faults); })
      .def_property_readonly("rows", [](const Outcome& x) { return texts_of(x.rows); })
      .def_property_readonly("names", [](const Outcome& x) { return texts_of(x.names); })
      .def_property_readonly("answer", [](const Outcome& x) {
        return x.answer ? std::optional<py::bytes>(*x.answer) : std::nullopt;
      });
  module.def("obey", obey);
  module.def("check", check);
  // Python's own conversion takes quadratic time, and refuses more than 4,300 digits.
  module.def("hexadecimal",
             [](const std::string& decimal) { return mpz_class(decimal).get_str(16); });
}

}  // namespace tandem::experiments::python
