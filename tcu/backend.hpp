// The side of a machine that machines and adapters implement. Algorithms want machine.hpp.
#pragma once

#include <tandem/tcu/instructions/instructions.hpp>

#include <array>
#include <optional>
#include <string_view>

namespace tandem::tcu {

namespace detail {
class Meter;
}

/// √m. Throws std::invalid_argument, naming the nearest squares, unless m is a perfect square ≥ 1.
[[nodiscard]] Index side_of(Index m);

/// A machine's running counts, in an order of its own choosing.
struct Tally {
  std::array<Count, 6> counts{};
  Count phases_entered = 0;
  /// What an adapter on top of that machine has counted, if one counts.
  std::optional<WideCount> of_adapter{};
  /// Each CPU step of a map adds the same to these, however many the map has.
  bool is_linear = false;
  /// How often a cost has depended on where an operand lies, and not on its shape alone. A pass in
  /// which that happens stands for no other.
  Count priced_by_position = 0;
  /// Each further √m rows of a call add the same.
  bool calls_are_linear = false;
  /// Above 1, the counts depend on where each operand lies in blocks of so many words.
  Index block = 1;

  friend bool operator==(const Tally&, const Tally&) = default;
};

/// Takes untyped instructions, checks them, and hands the legal ones to the `on_` functions.
/// An instruction with nothing to write is no instruction: it is dropped here and costs nothing.
class Backend {
 public:
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  /// The unit holds a matrix of m words.
  [[nodiscard]] Index m() const { return side_ * side_; }
  /// s = √m.
  [[nodiscard]] Index side() const { return side_; }
  /// False for a machine that only counts. It ignores `place`, and refuses `load` and `inspect`.
  [[nodiscard]] virtual bool holds_data() const { return true; }

  [[nodiscard]] ArrayId issue(const Allocate& allocate);
  /// Gives a number for `let_go`, or 0 if there is nothing to end.
  [[nodiscard]] std::uint64_t issue(const Hold& hold);
  void issue(const Multiply& multiply);
  void issue(const Map& map);
  void issue(const Fold& fold);
  void issue(const Gather& gather);
  void issue(const Scatter& scatter);
  void issue(const Load& load);
  void issue(const Store& store);
  void issue(const Place& place);
  void issue(const Inspect& inspect);

  // Array and Phase call these, and keep them paired.
  virtual void release(const ArrayId& array) noexcept = 0;
  virtual void enter_phase(std::string_view name) = 0;
  virtual void leave_phase() noexcept = 0;
  /// Holding calls this. While an exception is under way, nothing is to be written back.
  virtual void let_go(std::uint64_t /*hold*/, bool /*write_back*/) {}

 protected:
  explicit Backend(Index m) : side_(side_of(m)) {}

 private:
  friend class Adapter;
  friend class detail::Meter;

  /// For marked loops. A machine gives one only if an instruction's cost follows from its shapes.
  [[nodiscard]] virtual std::optional<Tally> tally() const { return std::nullopt; }
  /// On a machine without data: books again a difference between two of its tallies.
  virtual void advance(const Tally& /*by*/) {}

  virtual ArrayId on_allocate(const Allocate& allocate) = 0;
  virtual std::uint64_t on_hold(const Hold& /*hold*/) { return 0; }
  virtual void on_multiply(const Multiply& multiply) = 0;
  virtual void on_map(const Map& map) = 0;
  virtual void on_fold(const Fold& fold) = 0;
  virtual void on_gather(const Gather& gather) = 0;
  virtual void on_scatter(const Scatter& scatter) = 0;
  virtual void on_load(const Load& load) = 0;
  virtual void on_store(const Store& store) = 0;
  virtual void on_place(const Place& place) = 0;
  virtual void on_inspect(const Inspect& inspect) = 0;

  void require_data(const char* instruction) const;

  Index side_;
  Count calls_issued_ = 0;
  /// The words that are reserved or held through it.
  WideCount words_held_ = 0;
  /// The innermost of those that follow it.
  detail::Meter* meter_ = nullptr;
};

}  // namespace tandem::tcu
