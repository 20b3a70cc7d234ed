#include <tandem/experiments/formats/titled/titled_table.hpp>
#include <tandem/experiments/hardware/timings.hpp>
#include <tandem/experiments/problems/random_entries.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/tcu/kernels/kernels.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>

namespace tandem::experiments::detail {
namespace {

constexpr std::array side_titles{"rows,row,m", "inner,k", "cols,col,columns,n"};
constexpr std::string_view words_for_time =
    "t,time,runtime,latency,duration,elapsed,mean,avg,average,median,min,best";

struct TimeUnit {
  const char* spellings;
  const char* name;
  double seconds;
};

constexpr std::array<TimeUnit, 4> time_units{{{"s,sec,secs,second,seconds", "seconds", 1},
                                              {"ms,msec,msecs,millis,milliseconds", "ms", 1e-3},
                                              {"us,µs,μs,usec,usecs,microseconds", "µs", 1e-6},
                                              {"ns,nsec,nsecs,nanoseconds", "ns", 1e-9}}};

bool says_time(const Title& title) {
  return title.has_part("time,latency,duration,elapsed") || title.has_word("t");
}

/// Such a time is not that of the product.
bool says_spread(const Title& title) {
  return title.has_word(
      "std,stdev,stddev,sd,deviation,sigma,var,variance,err,error,stderr,timestamp");
}

/// The unit that ends a title such as "ms", "time_us" or "Time (ns)", if that is a product's time.
const TimeUnit* unit_of_time_in(std::string_view text) {
  const Title title(text);
  const TableCells& words = title.words();
  if (words.empty() || title.has_part("flop") || says_spread(title)) return nullptr;
  // "GB/s" and "tokens_s" are rates, but "time/s" is none.
  const std::string before = words.size() > 1 ? words[words.size() - 2] : "";
  if (is_listed(before,
                "per,b,kb,mb,gb,tb,kib,mib,gib,tib,bytes,words,ops,gops,tops,mac,macs,gmac,gmacs,"
                "tmac,tmacs,tok,tokens,samples,images,items,it,iters") ||
      (lowered(text).ends_with("/s") && !says_time(title) && !is_listed(before, words_for_time)))
    return nullptr;
  const auto found = std::ranges::find_if(
      time_units, [&](const TimeUnit& unit) { return is_listed(words.back(), unit.spellings); });
  return found == time_units.end() ? nullptr : &*found;
}

/// Refuses a time such as "warmup_ms" beside a column such as "time", which has no unit at its end.
void require_no_likelier_time(const TitledTable& table, const std::string& chosen) {
  if (says_time(Title(chosen)) || Title(chosen).words().size() == 1) return;
  for (const std::string& other : table.titles()) {
    const Title title(other);
    if (other == chosen || says_spread(title) ||
        !(says_time(title) || title.has_word("ms,us,ns,msec,usec")))
      continue;
    table.fail_in_header(
        fmt::format("the time may be {} or {}; remove one column, and end the other's title with "
                    "its unit, as in time_ms",
                    in_quotes(other), in_quotes(chosen)));
  }
}

TitledTable::Header heads_timings(const TableCells& cells, char /*separator*/) {
  const auto sides = std::ranges::count_if(side_titles, [&](const char* spellings) {
    return std::ranges::any_of(cells, [&](const auto& cell) { return Title(cell).is(spellings); });
  });
  if (sides == 3 && std::ranges::any_of(cells, unit_of_time_in)) return TitledTable::Header::surely;
  return sides >= 2 ? TitledTable::Header::perhaps : TitledTable::Header::no;
}

bool is_title_of_timings(std::string_view left, std::string_view right) {
  return (left == "batch" && is_listed(right, "size,count")) || left == "%" || left == "per" ||
         right == "per" || (left == "std" && right == "dev") ||
         (is_listed(left, words_for_time) && right == "in") ||
         (is_listed(left, "mean,avg,average,median,min,max,best,total,elapsed") &&
          is_listed(right, "time,latency")) ||
         ((left == "in" || is_listed(left, words_for_time)) &&
          right.find_first_of("_/([") == std::string_view::npos &&
          unit_of_time_in(right) != nullptr);
}

/// Where the sides, the time and the number of products stand, and what the other columns mean.
class TimingColumns {
 public:
  explicit TimingColumns(const TitledTable& table) {
    for (std::size_t side = 0; side < side_titles.size(); ++side)
      places_.at(side) = only_place(table, names.at(side), [&](const std::string& title) {
        return Title(title).is(side_titles.at(side));
      });
    places_[3] = only_place(table, names[3], unit_of_time_in);
    require_no_likelier_time(table, table.title(places_[3]));
    unit_ = *unit_of_time_in(table.title(places_[3]));
    const bool is_total = Title(table.title(places_[3])).has_word("total,sum,cumulative");
    for (std::size_t k = 0; k < table.titles().size(); ++k)
      roles_.push_back(std::ranges::count(places_, k) > 0
                           ? Role::read
                           : role_of(Title(table.title(k)), is_total));
    how_ = fmt::format("rows from {}, inner from {}, cols from {} and the time in {} from {}",
                       in_quotes(table.title(places_[0])), in_quotes(table.title(places_[1])),
                       in_quotes(table.title(places_[2])), unit_.name,
                       in_quotes(table.title(places_[3])));
    if (std::ranges::count(roles_, Role::products) == 0) return;
    const std::size_t k = only_place(
        table, "the products in a launch",
        [](const std::string& title) { return role_of(Title(title), false) == Role::products; });
    how_ +=
        fmt::format(", for as many products in one launch as {} says", in_quotes(table.title(k)));
  }

  [[nodiscard]] const std::string& how() const { return how_; }

  /// `settings` has what the rows above say of the device and its arithmetic.
  Timing timing_in(TitledTable& table, std::map<std::string, std::string>& settings) const {
    table.require_no_number_after(0);
    const auto value = [&](std::size_t k) {
      return positive(table, places_.at(k), names.at(k), k < 3);
    };
    Timing timing{value(0), value(1), value(2), value(3) * unit_.seconds};
    for (std::size_t k = 0; k < table.cells().size(); ++k) {
      const Role role = k < roles_.size() ? roles_[k] : Role::other;
      if (role == Role::products) {
        timing.products = positive(table, k, in_quotes(table.title(k)), true);
      } else if (role != Role::read) {
        if (const auto fault = fault_in(table, k, role))
          table.file().fail(fmt::format("{} is {}, {}", in_quotes(table.title(k)),
                                        in_quotes(table.cell(k)), *fault));
        require_as_above(table, k, role, settings);
        table.ignore_cell(k);
      }
    }
    return timing;
  }

 private:
  enum class Role { read, products, batch, repeats, density, sparsity, precision, setting, other };
  static constexpr std::array names{"rows", "inner", "cols", "the time"};

  static Role role_of(const Title& title, bool time_is_total) {
    if (title.is("batchcount,batchcnt")) return Role::products;
    if ((title.has_part("batch,grouped") && !title.has_part("stride")) ||
        title.is("b,bs,bsz,g,l,group,groups,numgroups,ngroups,groupcount,heads,numheads,experts,"
                 "numexperts,products"))
      return Role::batch;
    if (time_is_total && title.has_part("iter,rep,runs,calls,count,loops,trials,instances"))
      return Role::repeats;
    if (title.has_part("density")) return Role::density;
    if (title.has_part("spars")) return Role::sparsity;
    if (title.has_part("precision,dtype,datatype") || title.is("atype,btype,computetype"))
      return Role::precision;
    return title.is("type,device,devicename,gpu,gpuname,hardware,provider,backend,library")
               ? Role::setting
               : Role::other;
  }

  template <class Test>
  static std::size_t only_place(const TitledTable& table, std::string_view name, const Test& test) {
    const TableCells& titles = table.titles();
    const auto first = std::ranges::find_if(titles, test);
    if (first == titles.end()) {
      table.fail_in_header(fmt::format(
          "the header has no column for {}; it needs rows, inner and cols, or m, k and n, and the "
          "time's unit in a title, as in seconds or time_ms",
          name));
    }
    if (const auto second = std::find_if(first + 1, titles.end(), test); second != titles.end()) {
      table.fail_in_header(
          fmt::format("the header has both {} and {} for {}; remove one column, or rename it",
                      in_quotes(*first), in_quotes(*second), name));
    }
    return static_cast<std::size_t>(first - titles.begin());
  }

  static double positive(TitledTable& table, std::size_t k, std::string_view name, bool whole) {
    if (table.cell(k).empty())
      table.file().fail(
          fmt::format("this row has no value for {}; fill it, or remove the row", name));
    const double value = table.number(k).value_or(0);
    if (!(value > 1e-30 && value < 1e20) || (whole && value != std::floor(value))) {
      table.refuse_number(
          k, fmt::format("{} must be a positive {}number", name, whole ? "whole " : ""),
          "correct it, or remove the row");
    }
    return value;
  }

  /// Why a cell that is not read would change the fit.
  static std::optional<std::string> fault_in(const TitledTable& table, std::size_t k, Role role) {
    const std::string cell = lowered(table.cell(k));
    const std::optional<double> number = parse_real(cell);
    if (cell.empty()) return std::nullopt;
    if (role == Role::batch && (Title(table.title(k)).has_part("grouped,batched")
                                    ? number != 0 && !is_listed(cell, "false,no")
                                    : is_figure(cell) && number != 1 && number != 0))
      return "so the time may be that of a batch of products; if it counts them, title it "
             "batch_count, and else remove the column";
    if (role == Role::repeats && number != 1)
      return "and the time is a total; divide the time by it, and remove the column";
    if ((role == Role::density && number != 1 && cell != "100%") ||
        (role == Role::sparsity && number != 0 &&
         !is_listed(cell, "0%,1:1,dense,none,false,no,n/a,na,nan,-")))
      return "and the models are of dense products; remove such rows";
    return std::nullopt;
  }

  /// A fit is of one machine. Several devices may be of one make, but two precisions never are.
  static void require_as_above(TitledTable& table, std::size_t k, Role role,
                               std::map<std::string, std::string>& settings) {
    if ((role != Role::precision && role != Role::setting) || table.cell(k).empty()) return;
    const std::string title = in_quotes(table.title(k));
    const std::string& first = settings.emplace(title, table.cell(k)).first->second;
    if (lowered(first) == lowered(table.cell(k))) return;
    if (role == Role::setting)
      return table.note().warn(title +
                               " differs between the rows, and one fit is made of them all");
    table.file().fail(
        fmt::format("{} is {}, and above it is {}, but a fit is of one precision; fit the rows of "
                    "each apart, or remove the column",
                    title, in_quotes(table.cell(k)), in_quotes(first)));
  }

  std::array<std::size_t, 4> places_{};
  TimeUnit unit_{};
  std::vector<Role> roles_;
  std::string how_;
};

}  // namespace

std::vector<Timing> read_timings(Source& source, std::vector<std::string>& notes) {
  TitledTable table(source, {heads_timings, is_title_of_timings,
                             "save the timings as CSV, under the header rows,inner,cols,seconds"});
  std::optional<TimingColumns> columns;
  std::vector<std::string> hows;
  std::map<std::string, std::string> settings;
  std::vector<Timing> timings;
  for (bool has_row = true; has_row;) {
    has_row = table.next_row();
    if (table.has_new_titles() && std::ranges::count(hows, columns.emplace(table).how()) == 0)
      hows.push_back(columns->how());
    if (has_row && columns)
      timings.push_back(columns->timing_in(table, settings));
    else if (has_row)
      table.note().ignore("numbers above the header, on line",
                          std::to_string(table.file().line_number()));
  }
  if (!columns)
    table.file().fail_at(0, "has no header of timings; start it with rows,inner,cols,seconds");
  table.finish(fmt::format("{}, with {}", number_of_things(timings.size(), "timing"),
                           fmt::join(hows, ", and under another header with ")),
               notes);
  return timings;
}

std::vector<Timing> time_the_host() {
  constexpr tcu::Index products = 200;
  constexpr tcu::Index longest = 1024;
  std::vector<double> a(longest * longest, 0.5);
  std::vector<double> b = a;
  std::vector<double> c = a;
  std::vector<Timing> timings;
  for (tcu::Index k = 0; k < products; ++k) {
    const auto side = [k](tcu::Index which) {
      return static_cast<tcu::Index>(
          8 * std::pow(longest / 8.0, RandomEntries(1, 0).fraction(k, which)));
    };
    const auto [rows, inner, cols] = std::tuple(side(0), side(1), side(2));
    double least = HUGE_VAL;
    for (int repeat = 0; repeat < 7; ++repeat) {
      const auto start = std::chrono::steady_clock::now();
      tcu::multiply_by_blas({tcu::WordType::float64,
                             rows,
                             inner,
                             cols,
                             {a.data(), {inner, 1}},
                             {b.data(), {cols, 1}},
                             {c.data(), {cols, 1}},
                             false});
      least = std::min(
          least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    timings.push_back({static_cast<double>(rows), static_cast<double>(inner),
                       static_cast<double>(cols), std::max(least, 1e-9)});
  }
  return timings;
}

}  // namespace tandem::experiments::detail
