#include <tandem/experiments/formats/matrices/fortran_format.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <algorithm>
#include <cmath>
#include <span>

namespace tandem::experiments {
namespace {

/// Goes through a format in lower case and without blanks, as Fortran does.
class FormatWalk {
 public:
  using Lines = std::vector<std::vector<FortranFormat::Column>>;

  /// From inside a bracket to its end. Empty if the format is not one of numbers.
  Lines lines(std::string_view items) {
    rest_ = again_ = items;
    at_ = 0;
    lines_.assign(1, {});
    if (!group(0)) lines_.clear();
    std::erase_if(lines_, [](const auto& line) { return line.empty(); });
    return lines_;
  }

  /// Where it goes on when the format is used up.
  [[nodiscard]] std::string_view again() const { return again_; }

 private:
  bool skip(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  int number(int otherwise) {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of("+-0123456789"));
    rest_.remove_prefix(digits.size());
    return static_cast<int>(
        std::clamp<std::int64_t>(parse_integer(digits).value_or(otherwise), -99, most_steps));
  }

  bool group(int depth) {
    while (!skip(")")) {
      if (!skip(",") && !skip(":") && !skip("bn") && !skip("sp") && !skip("ss") && !item(depth))
        return false;
    }
    return true;
  }

  bool item(int depth) {
    constexpr int deepest = 8;
    const std::string_view start = rest_;
    const int count = number(1);
    if (skip("p")) {
      scale_ = std::min(count, 99);
      return true;
    }
    if (depth == 0 && rest_.starts_with('(')) again_ = start;
    const std::string_view repeated = rest_;
    for (int k = 0; k < count; ++k) {
      rest_ = repeated;
      if (++steps_ >= most_steps || depth > deepest || !(skip("(") ? group(depth + 1) : field()))
        return false;
    }
    return count > 0;
  }

  bool field() {
    if (skip("x")) return ++at_ > 0;
    if (skip("/")) {
      lines_.emplace_back();
      at_ = 0;
      return true;
    }
    if (skip("t")) {
      const int place = number(0);
      at_ = static_cast<std::size_t>(std::max(place, 1) - 1);
      return place > 0;
    }
    if (!skip("es") && !skip("en") && !skip("e") && !skip("d") && !skip("f") && !skip("g") &&
        !skip("i"))
      return false;
    const int width = number(0);
    const int decimals = skip(".") ? number(0) : 0;
    if (skip("e")) number(0);  // The digits of the exponent matter only in writing.
    if (width < 1) return false;
    lines_.back().push_back({at_, static_cast<std::size_t>(width), decimals, scale_});
    at_ += static_cast<std::size_t>(width);
    return true;
  }

  static constexpr int most_steps = 1 << 18;

  std::string_view rest_;
  std::string_view again_;
  Lines lines_;
  std::size_t at_ = 0;
  int scale_ = 0;
  int steps_ = 0;
};

}  // namespace

FortranFormat::FortranFormat(const TextFile& file, std::string_view& formats) {
  std::size_t end = 0;
  for (int depth = 0; end < formats.size() && (end == 0 || depth > 0); ++end)
    depth += static_cast<int>(formats[end] == '(') - static_cast<int>(formats[end] == ')');
  const std::string_view written = formats.substr(0, end);
  formats.remove_prefix(std::min(formats.find('(', end), formats.size()));
  std::string items = lowered(written).erase(0, 1);
  std::erase_if(items, [](char c) { return c == ' ' || c == '\t'; });
  FormatWalk walk;
  first_lines_ = walk.lines(items);
  later_lines_ = walk.lines(walk.again());
  if (first_lines_.empty() || later_lines_.empty())
    file.fail("{} is no Fortran format of numbers that is read; write one like (16I5) or (4E20.12)",
              in_quotes(written));
}

std::int64_t FortranFormat::read(
    TextFile& file, std::int64_t count,
    const std::function<void(std::string_view, const Column&)>& take) const {
  std::vector<std::string_view> words;
  std::int64_t lines = 0;
  for (std::int64_t left = count; left > 0; ++lines) {
    if (!file.next_line())
      file.fail("the file ends early, with {} of {} numbers missing; get the whole file", left,
                count);
    const std::string_view line = file.untrimmed_line();
    const auto at = static_cast<std::size_t>(lines);
    const std::vector<Column>& columns =
        at < first_lines_.size() ? first_lines_[at]
                                 : later_lines_[(at - first_lines_.size()) % later_lines_.size()];
    const std::size_t here = std::min(static_cast<std::size_t>(left), columns.size());
    // Full fields touch, and then only their width parts them. But SciPy's are narrower than it
    // says.
    split_words(line, words);
    const bool by_width = words.size() != here;
    if (by_width &&
        std::ranges::max(std::span(columns).first(here), {}, &Column::start).start >= line.size())
      file.fail("this line should have {} numbers; correct it, or get the whole file", here);
    for (std::size_t k = 0; k < here; ++k, --left)
      take(by_width ? trimmed(line.substr(columns[k].start, columns[k].width)) : words[k],
           columns[k]);
  }
  return lines;
}

double FortranFormat::Column::value_of(std::string_view field, const TextFile& file) const {
  std::string text(field);
  std::erase(text, ' ');
  const std::optional<double> value = parse_real(text);
  if (!value) file.fail("{} is not a finite number; correct it", in_quotes(field));
  const int shift = (text.find('.') == std::string::npos ? decimals : 0) +
                    (text.find_first_of("eEdD+-", 1) == std::string::npos ? scale : 0);
  return *value / std::pow(10.0, shift);
}

}  // namespace tandem::experiments
