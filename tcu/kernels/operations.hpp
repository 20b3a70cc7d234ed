// The operations of an Expression, each as a loop over packed words.
#pragma once

#include <tandem/tcu/instructions/loop.hpp>

#include <vector>

namespace tandem::tcu::detail {

struct Kernel {
  /// Null if the operation does not exist on such words.
  void (*run)(const std::array<const void*, max_inputs>& inputs, void* output,
              Index words) = nullptr;
  /// The words that it takes, to which the arguments must be converted, and the one that it gives.
  std::vector<WordType> takes{};
  WordType gives{};
};

struct Operation {
  std::string_view name;
  std::size_t arguments;
  Kernel (*on)(const std::vector<WordType>& words);
};

/// Throws IllegalInstruction unless there is one of this name with so many arguments.
[[nodiscard]] const Operation& operation_named(std::string_view name, std::size_t arguments);

[[nodiscard]] Kernel conversion(WordType from, WordType to);

}  // namespace tandem::tcu::detail
