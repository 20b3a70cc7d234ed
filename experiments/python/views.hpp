#pragma once

#include <tandem/experiments/python/crossing.hpp>
#include <tandem/tcu/instructions/view.hpp>

namespace tandem::experiments::python {

/// Words go by the names that NumPy has for them.
[[nodiscard]] const char* dtype_of(tcu::WordType word);
[[nodiscard]] tcu::WordType word_of(std::string_view dtype);

}  // namespace tandem::experiments::python
