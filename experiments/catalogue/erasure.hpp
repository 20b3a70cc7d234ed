// From the types of a problem's class to the values of any_problem.hpp, and back.
//
// A value keeps what it was made from, so typed code gets its own objects back. To meet code that
// was defined at run time, `Sizes` needs a member `name_sides(visit)`, and `Solver` must take only
// views.
#pragma once

#include <tandem/experiments/catalogue/any_problem.hpp>
#include <tandem/experiments/catalogue/for_words.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <list>

namespace tandem::experiments::detail {

template <class Sizes>
concept NamesItsSides = std::default_initializable<Sizes> && requires(Sizes sizes) {
  sizes.name_sides([](const char*, auto&) {});
};

template <class Sizes>
concept AlreadyNamed = std::same_as<Sizes, AnySizes> || std::same_as<Sizes, MatrixSizes>;

/// It keeps an rvalue. An lvalue, which need not be copyable, must last while it is planned.
template <class Given, class Sizes = std::remove_cvref_t<Given>>
AnySizes erased_sizes(Given&& sizes) {
  if constexpr (AlreadyNamed<Sizes>) {
    return sizes;
  } else {
    AnySizes named;
    if constexpr (NamesItsSides<Sizes>) {
      Sizes(sizes).name_sides(
          [&](const char* name, auto side) { named.sides[name] = static_cast<tcu::Index>(side); });
      if constexpr (requires { named.word = sizes.word; }) named.word = sizes.word;
    }
    if constexpr (std::is_lvalue_reference_v<Given>) {
      named.typed = std::shared_ptr<const Sizes>(std::shared_ptr<void>(), &sizes);
    } else {
      named.typed = std::make_shared<const Sizes>(std::forward<Given>(sizes));
    }
    return named;
  }
}

/// Each length must be named. A flag or a choice need not be.
template <class Sizes>
decltype(auto) typed_sizes(const AnySizes& named) {
  const auto* const kept = std::any_cast<std::shared_ptr<const Sizes>>(&named.typed);
  if constexpr (AlreadyNamed<Sizes>) {
    return static_cast<const Sizes&>(named);
  } else if constexpr (NamesItsSides<Sizes>) {
    Sizes sizes = kept != nullptr ? **kept : Sizes{};
    sizes.name_sides([&]<class Side>(const char* name, Side& side) {
      if (!named.sides.contains(name) && std::same_as<Side, tcu::Index>)
        throw std::invalid_argument(std::string("the sizes of an instance lack the side ") + name);
      if (named.sides.contains(name)) side = static_cast<Side>(named(name));
    });
    if constexpr (requires { sizes.word = named.word; }) sizes.word = named.word;
    return sizes;
  } else {
    if (kept != nullptr) return **kept;
    throw InputError("this problem's sizes have no names; reduce to it with a Reduction<P, Q>");
  }
}

/// Each calls the solver if it takes such operands, and says whether it did.
template <tcu::Word... Ts>
bool try_to_call(const std::function<void(tcu::Machine&, tcu::View<Ts>...)>& solver,
                 tcu::Machine& machine, const Operands& operands) {
  if (!std::ranges::equal(operands, std::array{tcu::word_type_of<Ts>...}, {}, &tcu::Operand::type))
    return false;
  [&]<std::size_t... k>(std::index_sequence<k...>) {
    solver(machine, tcu::View<Ts>(operands[k])...);
  }
  (std::index_sequence_for<Ts...>());
  return true;
}
template <template <class> class Signature, tcu::Word... Ts>
auto try_to_call(const ForWords<Signature, Ts...>& solver, tcu::Machine& machine,
                 const Operands& operands)
    -> decltype((detail::try_to_call(solver.template of<Ts>(), machine, operands) || ...)) {
  return (detail::try_to_call(solver.template of<Ts>(), machine, operands) || ...);
}
auto try_to_call(const auto& solver, tcu::Machine& machine, const Operands& operands)
    -> decltype(detail::try_to_call(solver.run, machine, operands)) {
  return detail::try_to_call(solver.run, machine, operands);
}

template <class Solver>
concept TakesViews = requires(const Solver& solver, tcu::Machine& machine) {
  detail::try_to_call(solver, machine, Operands());
};

/// A constructor that takes anything at all may not take a function.
template <class Solver>
concept MadeOfAFunction = TakesViews<Solver> && !std::constructible_from<Solver, std::monostate> &&
                          requires(const AnySolver& function) {
  Solver{function};
};

[[noreturn]] void refuse_operands(const Operands& operands);
[[noreturn]] void refuse_solver_without_views();

template <class Solver>
AnySolver erased_solver(const Solver& solver) {
  if constexpr (std::same_as<Solver, AnySolver>) {
    return solver;
  } else {
    AnySolver erased{[](tcu::Machine&, const Operands&) { refuse_solver_without_views(); }, 0,
                     solver};
    if constexpr (TakesViews<Solver>) {
      erased.run = [solver](tcu::Machine& machine, const Operands& operands) {
        if (!detail::try_to_call(solver, machine, operands)) refuse_operands(operands);
      };
    }
    if constexpr (requires { erased.error_growth = solver.error_growth; })
      erased.error_growth = solver.error_growth;
    return erased;
  }
}

template <class Solver>
Solver typed_solver(const AnySolver& erased) {
  if constexpr (std::same_as<Solver, AnySolver>) {
    return erased;
  } else {
    if (const auto* const kept = std::any_cast<Solver>(&erased.typed)) return *kept;
    if constexpr (MadeOfAFunction<Solver>) {
      Solver solver{erased};
      if constexpr (requires { solver.error_growth = 0.0; })
        solver.error_growth = erased.error_growth;
      return solver;
    }
    refuse_solver_without_views();
  }
}

template <Problem P>
AnyProblem erased_problem() {
  using Sizes = typename P::Sizes;
  using Solver = typename P::Solver;
  AnyProblem problem(P::info(), [](const Request& request) {
    const auto instance = std::make_shared<const P>(request);
    const auto solvers = std::make_shared<std::list<Solver>>();
    return AnyInstance{instance->describe(), erased_sizes(instance->sizes()),
                       [instance, solvers](tcu::Machine& machine, const AnySolver& solver) {
                         // A trial may refer to its solver, so that lives as long as the instance.
                         return instance->place(
                             machine, solvers->emplace_back(typed_solver<Solver>(solver)));
                       }};
  });
  problem.type = typeid(P);
  if (!AlreadyNamed<Sizes> && !NamesItsSides<Sizes>) problem.same_sizes = nullptr;
  if constexpr (requires(const Sizes& sizes) {
                  { sizes.padded(1) } -> std::same_as<Sizes>;
                }) {
    problem.padded = [](const AnySizes& sizes, tcu::Index side) {
      return erased_sizes(typed_sizes<Sizes>(sizes).padded(side));
    };
  }
  return problem;
}

}  // namespace tandem::experiments::detail
