// The operations of an Expression, each as a loop over packed words.
#pragma once

#include <tandem/tcu/instructions/loop.hpp>

#include <vector>

namespace tandem::tcu::detail {

struct Kernel {
  using Function = void (*)(const void* x, const void* y, const void* z, void* output, Index n);

  /// For the first n entries, and for entry n. Null if the operation does not exist on such words.
  Function run = nullptr;
  Function run_one = nullptr;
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
