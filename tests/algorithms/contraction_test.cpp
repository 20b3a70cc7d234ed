#include <tandem/algorithms/external/einsum_em.hpp>
#include <tandem/algorithms/external/matmul_em.hpp>
#include <tandem/algorithms/tensors/pair_order.hpp>
#include <tandem/reductions/models/simulation_price.hpp>
#include <tandem/tcu/tcu_machine.hpp>

#include "fixtures/contractions.hpp"

#include <gmock/gmock.h>

namespace tandem::algorithms {
namespace {

Contraction on_shapes(const std::string& spec, const std::vector<std::vector<tcu::Index>>& shapes) {
  std::vector<Subscripts::Input> inputs;
  inputs.reserve(shapes.size());
  for (const auto& shape : shapes) inputs.push_back({shape, "x" + std::to_string(inputs.size())});
  return Subscripts(spec).on(inputs);
}

TEST(Subscripts, AreReadAsNumPyReadsThem) {
  EXPECT_EQ(on_shapes("jb, Aj", {{2, 3}, {4, 2}}).text(), "jb,Aj->Ab");
  EXPECT_EQ(on_shapes("ii", {{2, 2}}).text(), "ii->");
  EXPECT_EQ(on_shapes(",i", {{}, {2}}).text(), ",i->i");
  EXPECT_EQ(on_shapes("...ij,...jk", {{5, 6, 2, 3}, {6, 3, 4}}).text(), "ABij,Bjk->ABik");
  EXPECT_EQ(on_shapes("A...,...->...", {{2, 5, 1}, {1, 6}}).text(), "AB,C->BC");
  EXPECT_EQ(on_shapes("ij,jk->ik", {{2, 1}, {3, 4}}).text(), "i,jk->ik");
  EXPECT_EQ(on_shapes("...i->i", {{2}}).text(), "i->i");
}

TEST(Subscripts, AFaultIsNamedWithItsPosition) {
  const auto expect = [](const std::string& spec, const std::string& message,
                         const std::vector<std::vector<tcu::Index>>& shapes = {}) {
    EXPECT_THAT([&] { on_shapes(spec, shapes); },
                testing::ThrowsMessage<BadSubscripts>(testing::HasSubstr(message)));
  };
  expect("ij,j2", "position 5, '2' is no index");
  expect("iα", "position 2, 'α' is no index");
  expect("ij-k", "position 3, '-' stands alone");
  expect("i..j", "position 2, a dot stands alone");
  expect("...i...", "position 5, an array has a second '...'");
  expect("ij->i->j", "position 6, there is a second '->'");
  expect("ij->i,j", "position 6, a comma follows");
  expect("ij->ii", "position 6, the output has i twice");
  expect("ij->k", "position 5, the output has k, which no input has");
  expect(std::string(16, ','), "position 16, there are more than 16 inputs");
  expect(std::string(1000, 'i'), "position 53, an array has more than 52 dimensions");
  expect("i,j", "it has 2 inputs, but 1 array is given", {{2}});
  expect("i,jk", "position 3, an input has 2 indices, but x1 has 1 dimension", {{2}, {2}});
  expect("ij,jk", "position 4, the index j has the side 4 in axis 0 of x1, but 3 in axis 1 of x0",
         {{2, 3}, {4, 5}});
  expect("ii", "position 2, the index i is repeated, with the sides 1 and 3", {{1, 3}});
  expect("...,...", "position 5, a dimension of '...' has the side 3", {{2}, {3}});
  expect("...i->i", "position 7, the output has no '...'", {{2, 2}});
  expect("i...", "make more than 52 indices", {std::vector<tcu::Index>(53, 1)});
}

/// Over every sequence of pairs.
long double fewest_multiplications(const Contraction& whole) {
  long double fewest = whole.inputs.size() < 2 ? 0 : HUGE_VALL;
  for (std::size_t a = 0; a < whole.inputs.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      Contraction rest = whole;
      rest.inputs.erase(rest.inputs.begin() + static_cast<std::ptrdiff_t>(a));
      rest.inputs.erase(rest.inputs.begin() + static_cast<std::ptrdiff_t>(b));
      const std::string kept =
          common(whole.inputs[a] + whole.inputs[b], rest.indices() + rest.output);
      const std::string all = distinct(kept + common(whole.inputs[a], whole.inputs[b]));
      rest.inputs.push_back(kept);
      fewest = std::min(fewest, whole.real_size_of(all) + fewest_multiplications(rest));
    }
  }
  return fewest;
}

RC_GTEST_PROP(PairOrder, HasTheFewestMultiplications, ()) {
  const Contraction whole = test::any_contraction(5, 30);
  long double multiplications = 0;
  for (const Stage& stage : stages_of(whole))
    multiplications += stage.tensors.size() == 2 ? stage.contraction.terms() : 0;
  RC_ASSERT(multiplications == fewest_multiplications(whole));
}

RC_GTEST_PROP(EinsumEm, TakesNoMoreIosForAProductThanMatmulEm, ()) {
  const Contraction whole =
      Subscripts("ij,jk->ik")
          .with({{'i', test::pick(1, 300)}, {'j', test::pick(1, 300)}, {'k', test::pick(1, 300)}});
  const tcu::Index memory = test::pick(4, 1000);
  std::array<tcu::Count, 2> ios{};
  for (const bool fused : {false, true}) {
    reductions::SimulationPrice machine(memory, 1);
    const auto a = machine.allocate<double>(whole.matrix_of("ij"));
    const auto b = machine.allocate<double>(whole.matrix_of("jk"));
    const auto c = machine.allocate<double>(whole.matrix_of("ik"));
    fused ? einsum_em(machine, whole, std::array{a.operand(), b.operand(), c.operand()},
                      Tiling::within(whole, memory))
          : matmul_em<double>(machine, a, b, c, memory);
    ios.at(fused ? 1 : 0) = machine.cost().ios();
  }
  RC_ASSERT(ios[1] <= ios[0]);
}

TEST(EinsumEm, RefusesOperandsThatAreNotTheContractions) {
  const Contraction whole = Subscripts("ij->ji").with({{'i', 2}, {'j', 2}});
  tcu::TcuMachine machine({4, 0});
  const auto a = machine.allocate<double>({2, 2});
  const auto b = machine.allocate<double>({2, 2});
  const auto floats = machine.allocate<float>({2, 2});
  for (const auto& operands :
       std::vector<std::vector<tcu::Operand>>{{a.operand()},
                                              {a.operand(), a.operand()},
                                              {a.operand(), floats.operand()},
                                              {a.operand(), b.row(0).operand()},
                                              {a.transposed().operand(), b.operand()}}) {
    EXPECT_THROW(einsum_em(machine, whole, operands, Tiling::within(whole, 10)),
                 tcu::IllegalInstruction);
  }
}

}  // namespace
}  // namespace tandem::algorithms
