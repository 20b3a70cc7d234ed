// The base case of a Strassen-like algorithm: how to multiply n₁×n₂ blocks by n₂×n₃ blocks with
// p₀ products of blocks.
#pragma once

#include <tandem/tcu/instructions/shape.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tandem::algorithms {

/// Copies share their tables and steps, so they are cheap. Threads may share one too.
class Scheme {
 public:
  /// A row for each block, taken row by row, and a column for each of the p₀ products.
  using Table = std::vector<std::vector<double>>;

  /// Of a product, or of a base: the rows, the inner side and the columns.
  using Sides = std::array<tcu::Index, 3>;

  /// One line of the scheme as a program. The first slots are the blocks of A, of B and of C,
  /// and the later ones are temporary.
  struct Step {
    enum class Kind {
      /// x·y
      product,
      /// α·x + β·y
      sum,
      /// α·x
      scaling,
    };
    Kind kind = Kind::sum;
    std::size_t x = 0;
    std::size_t y = 0;
    double alpha = 1;
    double beta = 1;
    std::size_t result = 0;
    /// The temporary slots that no later step reads.
    std::vector<std::size_t> last_uses{};
  };

  /// Product r is (Σ_a u[a][r]·A_a)·(Σ_b v[b][r]·B_b), and C_c is Σ_r w[c][r]·(product r).
  /// Throws std::invalid_argument, naming an equation that fails, unless that makes C = A·B.
  Scheme(std::string name, const Table& u, const Table& v, const Table& w);

  /// The names that `named` knows: classical, strassen, winograd and laderman (3×3).
  [[nodiscard]] static std::vector<std::string_view> names();
  /// Throws std::invalid_argument for any other.
  [[nodiscard]] static Scheme named(std::string_view name);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// u, v and w.
  [[nodiscard]] const std::array<Table, 3>& tables() const { return *tables_; }
  /// n₁, n₂ and n₃.
  [[nodiscard]] const Sides& base() const { return base_; }
  /// The longest of those, which for a square base is √n₀.
  [[nodiscard]] tcu::Index side() const { return std::ranges::max(base_); }
  /// p₀
  [[nodiscard]] tcu::Index products() const { return products_; }
  /// ω₀ = log p₀ / log n₀, which is half the usual ω. n₀ is (n₁n₂n₃)^⅔.
  [[nodiscard]] double exponent() const;
  /// The steps other than products. A sum that the tables repeat is formed once.
  [[nodiscard]] tcu::Index additions() const { return std::ssize(*steps_) - products_; }
  /// Whether each product is of one block by one block.
  [[nodiscard]] bool is_classical() const { return classical_; }
  /// If so, it cannot run on integer words.
  [[nodiscard]] bool has_fractions() const { return fractions_; }
  /// By how much each level can multiply rounding errors: max_c Σ_r |w[c][r]|·‖u_r‖₁·‖v_r‖₁.
  [[nodiscard]] double error_growth() const { return error_growth_; }

  /// How often a side of this length can be cut before the blocks are smaller than the unit.
  [[nodiscard]] int levels(tcu::Index length, tcu::Index unit_side) const;
  /// The scheme of each level of such a product. A rectangular one is turned at each level so that
  /// it cuts the longest side most, which keeps the blocks near to square, and so gives a square
  /// product the scheme's own exponent. They live as long as this object.
  [[nodiscard]] std::vector<const Scheme*> cuts(Sides sides, tcu::Index unit_side) const;

  [[nodiscard]] std::span<const Step> steps() const { return *steps_; }
  [[nodiscard]] std::size_t slots() const { return slots_; }

 private:
  struct Turned;

  /// For tables that are known to be right.
  Scheme(std::string name, std::array<Table, 3> tables);

  [[nodiscard]] const Scheme& made(Turned& turned) const;

  std::string name_;
  std::shared_ptr<const std::array<Table, 3>> tables_;
  Sides base_{};
  tcu::Index products_ = 0;
  bool classical_ = true;
  bool fractions_ = false;
  double error_growth_ = 0;
  std::shared_ptr<const std::vector<Step>> steps_;
  std::size_t slots_ = 0;
  /// The same scheme for each other order of its base.
  std::vector<std::shared_ptr<Turned>> turned_;
};

namespace detail {
/// The base whose A, B and C have so many blocks, if there is one that is not too large.
[[nodiscard]] std::optional<Scheme::Sides> base_with(std::size_t a, std::size_t b, std::size_t c);
/// The table of a matrix of so many rows, as one of its transpose.
[[nodiscard]] Scheme::Table transposed_blocks(const Scheme::Table& table, tcu::Index rows);
/// The first of Brent's equations that fails, in words. Throws std::invalid_argument for tables of
/// the wrong shape.
[[nodiscard]] std::optional<std::string> failed_equation(const Scheme::Table& u,
                                                         const Scheme::Table& v,
                                                         const Scheme::Table& w,
                                                         bool modulo_2 = false);
/// Turns valid tables into a program.
[[nodiscard]] std::vector<Scheme::Step> schedule(const Scheme::Table& u, const Scheme::Table& v,
                                                 const Scheme::Table& w);
}  // namespace detail

}  // namespace tandem::algorithms
