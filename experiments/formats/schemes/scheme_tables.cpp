// Schemes that come as tables of numbers: rows of text, and sparse triples.
#include <tandem/experiments/formats/files/row_splitter.hpp>
#include <tandem/experiments/formats/schemes/scheme_layouts.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <set>

namespace tandem::experiments::detail {
namespace {

using SchemeTable = algorithms::Scheme::Table;

/// No table of a base that is allowed has more rows or columns.
constexpr std::int64_t longest_scheme_table = 512;

/// A row for each block, and a column for each product.
SchemeTable read_triples(TextFile& file, bool row_is_product) {
  std::vector<std::string_view> words;
  split_words(file.next_line_without("#").value_or(""), words);
  const auto index = [&](std::size_t k, std::int64_t most) {
    const std::int64_t number = words.size() == 3 ? parse_integer(words[k]).value_or(0) : 0;
    if (number < 1 || number > most)
      file.fail(
          "this line must have three fields, with a number from 1 to {} in field {}; correct it",
          most, k + 1);
    return static_cast<std::size_t>(number);
  };
  const std::size_t block = row_is_product ? 1 : 0;
  SchemeTable table(index(block, longest_scheme_table),
                    std::vector<double>(index(1 - block, longest_scheme_table)));
  while (const auto line = file.next_line_without("#")) {
    split_words(*line, words);
    if (words == std::vector<std::string_view>(3, "0")) {
      if (file.next_line_without("#"))
        file.fail("this follows the line 0 0 0; give each of the three matrices a file of its own");
      return table;
    }
    double& entry =
        table[index(block, std::ssize(table)) - 1][index(1 - block, std::ssize(table[0])) - 1];
    entry += scheme_coefficient(file, words[2]);
  }
  file.fail_at(0, "ends before the line 0 0 0; it may be cut off");
}

/// `breaks` are the rows that follow a comment or a blank line.
std::vector<SchemeTables> ways_to_cut(const SchemeTable& rows,
                                      const std::set<std::size_t>& breaks) {
  std::vector<SchemeTables> ways;
  const std::size_t total = std::min<std::size_t>(rows.size(), 3 * longest_scheme_table + 1);
  for (std::size_t a = 1; a < total; ++a) {
    for (std::size_t b = 1; a + b < total; ++b) {
      const std::size_t c = rows.size() - a - b;
      const auto base = algorithms::detail::base_with(a, b, c);
      const bool is_marked = breaks.contains(a) && breaks.contains(a + b);
      // Unless the file says so, a base with a side of 1 is a row too many or too few.
      if (!base || (!is_marked && std::ranges::min(*base) == 1) ||
          std::ssize(rows[0]) > (is_marked || (a == b && b == c)
                                     ? longest_scheme_table
                                     : (*base)[0] * (*base)[1] * (*base)[2]))
        continue;
      const auto at = [&](std::size_t row) {
        return rows.begin() + static_cast<std::ptrdiff_t>(row);
      };
      ways.insert(is_marked || (a == b && b == c) ? ways.begin() : ways.end(),
                  {{{at(0), at(a)}, {at(a), at(a + b)}, {at(a + b), rows.end()}}});
    }
  }
  return ways;
}

/// Without a comment, and without the separator that may end a row.
std::vector<std::string> coefficients_in(std::string_view line, const TextFile& file) {
  line = line.substr(0, line.find('#'));
  line = line.substr(0, line.find_last_not_of(" \t,;") + 1);
  std::vector<std::string> cells = RowSplitter::for_numbers(line, std::nullopt).split(line, file);
  std::erase(cells, "");
  return cells;
}

/// For the last row read, which has a `length` that those above do not have.
[[noreturn]] void refuse_uneven_row(const TextFile& file, const SchemeTable& above,
                                    std::size_t length) {
  if (lowered(file.text()).find("substitution") != std::string::npos) {
    file.fail(
        "this is not read, since it is a scheme with substitutions, as fast-matmul writes one "
        "whose shared sums are eliminated; give the file from before that step, or add each shared "
        "sum back into the tables and delete the substitutions, since Tandem finds such sums "
        "itself");
  }
  const std::vector<double>& first = above[0];
  if (above.size() == 1 && (first.size() == 3 || first.size() == 4) &&
      std::ranges::min(first) >= 1) {
    file.fail_at(0,
                 "this is not read, since it starts with a line of sizes; delete that line, and if "
                 "each table is one long line, cut it into a list for each product and give the "
                 "three as \"u\", \"v\" and \"w\" in JSON");
  }
  file.fail(
      "this row has {} coefficients and the first has {}; give every row one for each product",
      length, first.size());
}

}  // namespace

void refuse_border_rank(const TextFile& file, std::string_view text) {
  std::string letters = lowered(text);
  std::ranges::replace_if(
      letters, [](char c) { return c >= '!' && c < 'a'; }, ' ');
  std::vector<std::string_view> words;
  split_words(letters, words);
  const std::vector<std::string_view> parameters = split_list("x,xi,e,t,eps,epsilon,lambda,ε,λ");
  if (std::ranges::find_first_of(words, parameters) == words.end()) return;
  file.fail(
      "{} has a parameter, so this is an approximate scheme (of border rank), which is right only "
      "in the limit; give an exact one, whose coefficients are numbers",
      in_quotes(text));
}

double scheme_coefficient(const TextFile& file, std::string_view word) {
  std::string number(word);
  std::ranges::replace(number, ',', '.');
  if (number.starts_with("−")) number.replace(0, 3, "-");
  const std::size_t slash = number.find('/');
  const auto numerator = parse_real(number.substr(0, slash));
  const auto denominator = slash == std::string::npos ? 1.0 : parse_real(number.substr(slash + 1));
  if (!numerator || !denominator || *denominator == 0) {
    refuse_border_rank(file, word);
    file.fail(
        "{} is no coefficient; write it as a real number, like -1, 0.5 or 1/3, and start a comment "
        "with #",
        in_quotes(word));
  }
  return *numerator / *denominator;
}

SchemeReadings read_scheme_rows(TextFile& file) {
  SchemeTable rows;
  std::set<std::size_t> breaks;
  while (const auto line = file.next_line_or_blank()) {
    std::vector<double> row;
    for (const std::string& cell : coefficients_in(*line, file))
      row.push_back(scheme_coefficient(file, cell));
    if (row.empty())
      breaks.insert(rows.size());
    else if (rows.empty() || row.size() == rows[0].size())
      rows.push_back(std::move(row));
    else
      refuse_uneven_row(file, rows, row.size());
  }

  std::vector<SchemeTables> ways = ways_to_cut(rows, breaks);
  if (ways.empty()) {
    file.fail_at(
        0,
        "{} rows are not three tables of a scheme with {} products; give U, V and W, with a column "
        "for each product, with n₁n₂, n₂n₃ and n₁n₃ rows, and with n₁n₂n₃ at most 512",
        rows.size(), rows.empty() ? 0 : rows[0].size());
  }
  return {"rows of U, V and W", std::move(ways)};
}

SchemeReadings read_scheme_triples(const TextFile& file) {
  const std::filesystem::path path = file.path();
  std::string name = path.filename();
  std::size_t letter = name.size();
  while (letter > 0 && !(name[letter - 1] == '_' &&
                         std::string_view("LRP").find(name[letter]) != std::string_view::npos))
    --letter;
  if (letter == 0)
    file.fail_at(0,
                 "is one sparse matrix, and a scheme is three; name them NAME_L.sms, NAME_R.sms "
                 "and NAME_P.sms");
  SchemeTables tables;
  std::array<std::string, 3> names;
  std::vector<Contents> parts;
  for (std::size_t t = 0; t < tables.size(); ++t) {
    name[letter] = "LRP"[t];
    const std::filesystem::path part = path.parent_path() / name;
    if (std::error_code ignored; !exists(part, ignored))
      file.fail_at(0, "is one of three files, and {} is missing; put it beside this one", name);
    TextFile triples(parts.emplace_back(load(part)));
    tables.at(t) = read_triples(triples, t < 2);
    names.at(t) = name;
  }
  return {
      fmt::format("the triples of {}", fmt::join(names, ", ")), {tables}, false, std::move(parts)};
}

}  // namespace tandem::experiments::detail
