#include <tandem/algorithms/blocks/bluestein.hpp>
#include <tandem/algorithms/twin/budget.hpp>
#include <tandem/algorithms/twin/fourier_pass.hpp>

#include <map>
#include <numeric>
#include <set>

namespace tandem::algorithms::detail {
namespace {

using tcu::all, tcu::Complex, tcu::Index, tcu::Range;
using Words = tcu::View<Complex>;

/// A short transform of length P·c is c interleaved **strands** of length P, which the unit
/// transforms in place, and a butterfly across them. Several short transforms go together if they
/// are too short to fill a call. Every root of unity is a constant of the step that uses it.
class FourierPass {
 public:
  FourierPass(tcu::Machine& machine, const Words& x, const Words& y, const PassLevels& levels,
              Index done, Index memory, Direction direction)
      : machine_(machine),
        x_(x),
        y_(y),
        levels_(levels),
        done_(done),
        direction_(direction),
        length_(levels.length()),
        strand_(length_ / levels.on_cpu),
        run_(levels.on_unit.empty() ? 1 : strand_ / levels.on_unit[0]),
        whole_tables_(std::max(levels.words(), 2 * tile()) + levels.table_words(true) + tile() <
                      memory),
        room_(memory - levels.table_words(whole_tables_) - 1) {
    for (const Index radix : levels.on_unit) {
      if (!tables_.contains(radix)) tables_.emplace(radix, table_for(radix));
    }
  }

  void run() const {
    const Index spare = whole_tables_ ? tile() : tcu::ceil_div(levels_.side, 2) * levels_.side;
    const Index transforms = x_.size() / length_;
    const Index fit = (room_ - spare) / levels_.words();
    const Index fill = tcu::ceil_div(4 * tile(), std::max<Index>(levels_.lanes, 1) * length_);
    const Index together = std::clamp<Index>(fit, 1, fill) * std::max<Index>(levels_.lanes, 1);
    if (levels_.lanes == 0) {
      for (const Range some : pieces(transforms, together)) visit(some, x_, std::nullopt);
      return;
    }
    // The outputs of so many transforms in a row interleave, and fill a stretch of y.
    const Index row = done_ * x_.cols();
    const Index most = std::max(row, round_down(together, row));
    const Words inputs = x_.reshaped({length_, transforms});
    const Words outputs = y_.reshaped({y_.size() / row, row});
    const tcu::Trend alike = tcu::alike.evenly();
    for (const Range all_of : machine_.tiles({0, transforms}, most, alike)) {
      const Words stretch =
          outputs({all_of.begin / row * length_, all_of.end / row * length_}, all);
      for (const Range some : machine_.tiles(all_of, together, alike)) {
        const Range lanes{some.begin - all_of.begin, some.end - all_of.begin};
        visit(some, inputs(all, some), most > row ? stretch : stretch(all, lanes));
      }
    }
  }

 private:
  /// The words of some short transforms. The strands lie side by side in runs, with one run of each
  /// for every output of the first level. So the rows of every level's calls are evenly spaced.
  struct Visit {
    Words data;
    Index first_transform;
    Index strands;
    /// Views of x and of y, from which the operands are made.
    Words from;
    Words to;
  };
  /// It transforms `radix` words, a gap apart, in each stretch of a strand. Before the first, the
  /// radix is 1.
  struct Level {
    Index stretch;
    Index radix;

    [[nodiscard]] Index gap() const { return stretch / radix; }
    [[nodiscard]] Index digit(Index position) const { return position % stretch / gap(); }
  };

  [[nodiscard]] Index tile() const { return levels_.side * levels_.side; }
  [[nodiscard]] tcu::Passes<Index> each_of(Index count) const {
    return machine_.indices({0, count}, tcu::alike);
  }
  [[nodiscard]] tcu::Passes<Range> pieces(Index count, Index width) const {
    return machine_.tiles({0, count}, width, tcu::alike);
  }

  /// The view that starts where `like` does, made from `base`, which may be the result of a hold.
  [[nodiscard]] static Words within(const Words& base, const Words& like, tcu::Shape shape,
                                    tcu::Strides strides) {
    return base.strided(like.operand().offset() - base.operand().offset(), shape, strides);
  }

  /// With `outputs`, both they and the `inputs` are just those of these transforms, and are held.
  void visit(Range transforms, const Words& inputs, const std::optional<Words>& outputs) const {
    using Holding = tcu::Holding<Complex>;
    const auto data = machine_.reserve<Complex>({1, transforms.size() * length_});
    Visit visit{data, transforms.begin, transforms.size() * levels_.on_cpu, inputs, y_};
    Level level{strand_, 1};
    {
      const Holding held = outputs ? machine_.hold(inputs, tcu::HeldFor::reading) : Holding(inputs);
      visit.from = held;
      for (const Index at : each_of(levels_.on_unit.empty() ? data.size() : 0))
        machine_.copy(input(visit, at, 0), data.col(at));
      for (const Index radix : levels_.on_unit) {
        const Level before = std::exchange(level, {level.gap(), radix});
        transform(visit, before, level);
      }
    }
    const Holding held = outputs ? machine_.hold(*outputs, tcu::HeldFor::overwriting) : Holding(y_);
    visit.to = held;
    for (const Index k : each_of(data.size())) write(visit, level, k / length_, k % length_);
  }

  /// Angles are in 2n-ths of a turn, so that a product of roots is rounded once.
  [[nodiscard]] Index angle(Index k, Index period) const {
    return k % period * (2 * x_.rows() / period);
  }
  [[nodiscard]] Complex root_at(Index angle) const {
    return root(angle % (2 * x_.rows()), 2 * x_.rows(), direction_);
  }
  /// The factor that a Hankel view needs, on either side, to be the level's Fourier matrix.
  [[nodiscard]] Index chirp(const Level& level, Index position) const {
    const Index k = level.digit(position);
    return whole_tables_ ? 0 : angle(k * (2 * level.radix - k), 2 * level.radix);
  }
  /// What a word is still to be multiplied by after a level.
  [[nodiscard]] Index owed(const Level& level, Index position) const {
    return angle(position % level.gap() * level.digit(position), level.stretch) +
           chirp(level, position);
  }

  [[nodiscard]] tcu::Array<Complex> table_for(Index radix) const {
    auto table = machine_.reserve<Complex>({1, whole_tables_ ? radix * radix : 2 * radix - 1});
    for (const Index k : each_of(table.size())) {
      machine_.store(
          root_at(whole_tables_ ? angle(k / radix * (k % radix), radix) : angle(k * k, 2 * radix)),
          table.col(k));
    }
    return table;
  }

  /// A strand's words in x from a position on, in a shape whose strides count positions.
  [[nodiscard]] Words input(const Visit& visit, Index strand, Index position,
                            tcu::Shape shape = {1, 1}, tcu::Strides strides = {}) const {
    const Index transform = visit.first_transform + strand / levels_.on_cpu;
    const Index step = x_.rows() / length_;
    const Index row =
        transform / x_.cols() + step * (strand % levels_.on_cpu + levels_.on_cpu * position);
    const Index apart = step * levels_.on_cpu * x_.operand().strides().row;
    return within(visit.from, x_.at(row, transform % x_.cols()), shape,
                  {strides.row * apart, strides.col * apart});
  }

  void transform(const Visit& visit, const Level& before, const Level& level) const {
    const Index radix = level.radix;
    const bool is_first = before.radix == 1;
    const Words fourier =
        tables_.at(radix).strided(0, {radix, radix}, {whole_tables_ ? radix : 1, 1});
    const Index gap = is_first ? visit.strands * run_ : level.gap();
    const Index stretches = visit.data.size() / (gap * radix);
    const Index room = (room_ - (levels_.lanes > 0 ? 2 : 1) * visit.data.size()) / radix;
    const Index call_rows = room < levels_.side ? room : round_down(room, levels_.side);

    if (is_first && whole_tables_ && run_ >= levels_.side) {  // The unit can read x as it is.
      for (const Index strand : each_of(visit.strands)) {
        for (const Range rows : pieces(run_, call_rows)) {
          const tcu::Shape shape{rows.size(), radix};
          machine_.multiply(input(visit, strand, rows.begin, shape, {1, run_}), fourier,
                            visit.data.strided(strand * run_ + rows.begin, shape, {1, gap}));
        }
      }
      return;
    }
    // The rows of a call lie within one stretch, or at one place of many, whichever gives more.
    for (const Index k : each_of(std::min(gap, stretches))) {
      const Words rows = gap >= stretches
                             ? visit.data.strided(k * gap * radix, {gap, radix}, {1, gap})
                             : visit.data.strided(k, {stretches, radix}, {gap * radix, gap});
      for (const Range some : pieces(rows.rows(), call_rows)) {
        const auto spare = machine_.reserve<Complex>({some.size(), radix});
        for (const Index entry : each_of(spare.size())) {
          const Index at = rows.operand().address(some.begin + entry / radix, entry % radix);
          const Index position = at / (visit.strands * run_) * run_ + at % run_;
          machine_.map(
              [w = root_at(owed(before, position) + chirp(level, position))](Complex z) {
                return z * w;
              },
              is_first ? input(visit, at / run_ % visit.strands, position) : visit.data.col(at),
              spare.at(entry / radix, entry % radix));
        }
        machine_.multiply<Complex>(spare, fourier, rows(some, all));
      }
    }
  }

  /// Output k of one short transform, with the twiddle for the next pass.
  void write(const Visit& visit, const Level& last, Index which, Index k) const {
    Index position = 0;  // A level in place leaves its digit in the opposite order.
    for (Index rest = k; const Index radix : levels_.on_unit) {
      position = position * radix + rest % radix;
      rest /= radix;
    }
    const Index transform = visit.first_transform + which;
    const Index first = transform / x_.cols();
    const Index twiddle = owed(last, position) + angle(first / done_ * k, x_.rows() / done_);
    const double scale = done_ * length_ == x_.rows() ? scale_of(x_.rows(), direction_) : 1;
    const Index at =
        (position / run_ * visit.strands + which * levels_.on_cpu) * run_ + position % run_;
    weighted_sum(
        visit.data.strided(at, {1, levels_.on_cpu}, {0, run_}),
        [&](Index strand) { return scale * root_at(twiddle + angle(strand * k, length_)); },
        within(visit.to,
               y_.at((first / done_ * length_ + k) * done_ + first % done_, transform % x_.cols()),
               {1, 1}, {}));
  }

  /// A step takes the sum so far, and two more terms.
  template <class Weight>
  void weighted_sum(const Words& terms, const Weight& weight, const Words& result) const {
    Complex u = weight(0);
    if (terms.cols() == 1) return machine_.map([u](Complex z) { return z * u; }, terms, result);
    tcu::Array<Complex> partial;
    if (terms.cols() > 3) partial = machine_.reserve<Complex>({1, 1});
    Words sum = terms.col(0);
    for (Index k = 1; k < terms.cols(); k += 2, u = 1, sum = partial) {
      const Words& to = k + 2 < terms.cols() ? partial : result;
      const Complex v = weight(k);
      if (k + 1 == terms.cols())
        return machine_.map([=](Complex a, Complex b) { return a * u + b * v; }, sum, terms.col(k),
                            to);
      machine_.map(
          [=, w = weight(k + 1)](Complex a, Complex b, Complex c) { return a * u + b * v + c * w; },
          sum, terms.col(k), terms.col(k + 1), to);
    }
  }

  tcu::Machine& machine_;
  Words x_;
  Words y_;
  PassLevels levels_;
  Index done_;
  Direction direction_;
  Index length_;
  Index strand_;
  Index run_;
  bool whole_tables_;
  /// For the data and the rows of a call, beside the tables and a word on its way in or out.
  Index room_;
  std::map<Index, tcu::Array<Complex>> tables_;
};

}  // namespace

std::optional<PassLevels> PassLevels::within(Index length, Index side, Index memory, Index lanes) {
  PassLevels levels{side, {}, length, lanes};
  while (levels.on_cpu > std::max<Index>(3, whole_root(2 * side))) {
    Index radix = std::min(side, levels.on_cpu);
    while (levels.on_cpu % radix != 0) --radix;
    if (radix == 1) return std::nullopt;
    levels.on_cpu /= levels.on_unit.emplace_back(radix);
  }
  if (levels.words() >= memory - levels.table_words(false) - tcu::ceil_div(side, 2) * side)
    return std::nullopt;
  return levels;
}

Index PassLevels::length() const {
  return std::accumulate(on_unit.begin(), on_unit.end(), on_cpu, std::multiplies<>());
}

Index PassLevels::table_words(bool whole) const {
  Index words = 0;
  for (const Index radix : std::set(on_unit.begin(), on_unit.end()))
    words += whole ? radix * radix : 2 * radix - 1;
  return words;
}

double PassLevels::steps_per_word() const {
  const bool is_read_by_the_unit = !on_unit.empty() && length() / on_cpu / on_unit[0] >= side;
  const Index butterfly = std::max<Index>(on_cpu / 2, 1);
  auto steps = static_cast<double>(butterfly + (on_unit.empty()       ? 1
                                                : is_read_by_the_unit ? -1
                                                                      : 0));
  for (const Index radix : on_unit)
    steps += 1 + 1.5 * static_cast<double>(side) / static_cast<double>(radix);
  return steps;
}

void fourier_pass(tcu::Machine& machine, const Words& x, const Words& y, const PassLevels& levels,
                  Index done, Index memory, Direction direction) {
  FourierPass(machine, x, y, levels, done, memory, direction).run();
}

}  // namespace tandem::algorithms::detail
