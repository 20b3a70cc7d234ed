// A program with the whole command line and one more algorithm: the product without the unit.
//
//     own_algorithm run matmul-cpu --size 64
#include <tandem/experiments/problems/matrices/matrix_product.hpp>
#include <tandem/experiments/program/command_line.hpp>

using namespace tandem;
using experiments::MatrixProduct;

/// C is the sum, over k, of column k of A times row k of B.
template <tcu::Word T>
void rank_one_updates(tcu::Machine& machine, tcu::View<T> a, tcu::View<T> b, tcu::View<T> c) {
  machine.fill(T{}, c);
  for (tcu::Index k = 0; k < a.cols(); ++k) {
    machine.map([](T sum, T x, T y) { return sum + x * y; }, c, a.col(k).broadcast(c.shape()),
                b.row(k).broadcast(c.shape()), c);
  }
}

/// It declares no class, so Tandem finds a lower bound in the run's own instructions.
experiments::Plan<MatrixProduct> plan(const experiments::Request& /*request*/,
                                      const MatrixProduct::Sizes& /*sizes*/) {
  return {.solve = {[](tcu::Machine& machine, auto a, auto b, auto c) {
            rank_one_updates(machine, a, b, c);
          }}};
}

int main(int argc, char** argv) {
  return experiments::command_line(argc, argv, [](experiments::Catalogue& catalogue) {
    catalogue.add<MatrixProduct>({.name = "matmul-cpu",
                                  .summary = "dense matrix product by rank-1 updates on the CPU",
                                  .plan = plan,
                                  .oblivious = true});
  });
}
