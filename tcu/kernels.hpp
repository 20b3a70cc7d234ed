// The arithmetic and the copying that machines do on words they hold. Nothing here counts.
#pragma once

#include <tandem/tcu/loop.hpp>

namespace tandem::tcu {

/// C = A·B or C += A·B, with A of rows×inner and B of inner×cols. C overlaps neither.
struct HeldProduct {
  WordType type;
  Index rows;
  Index inner;
  Index cols;
  Held a;
  Held b;
  Held c;
  bool accumulate;
};

/// What the unit does. It is OpenBLAS, except for integers, a small B, and small whole numbers.
void multiply_held(const HeldProduct& product);

void copy_held(WordType type, Shape shape, const Held& source, const Held& target);

/// How many threads OpenBLAS may use, in the whole process. No count depends on it.
void set_unit_threads(int threads);

}  // namespace tandem::tcu
