// Schemes with one product to a line: (a11+a22)*(b11-2*b22)*c12.
#include <tandem/experiments/formats/schemes/scheme_layouts.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <map>

namespace tandem::experiments::detail {
namespace {

/// The coefficient of each entry, by a name such as "a12".
using LinearForm = std::map<std::string, double>;

/// A number times some forms.
struct Factors {
  double scale = 1;
  std::vector<LinearForm> forms{};
};

class ProductParser {
 public:
  ProductParser(const TextFile& file, std::string_view line) : file_(file), text_(lowered(line)) {
    std::erase_if(text_, [](char c) { return c == ' ' || c == '\t'; });
    for (std::size_t at = 0; (at = text_.find("−", at)) != std::string::npos;)
      text_.replace(at, 3, "-");
    // A list or a sum of the products leaves these at the ends of its lines.
    text_.erase(text_.find_last_not_of(",;+") + 1);
  }

  /// The forms in a, in b and in c, as one.
  [[nodiscard]] LinearForm product() {
    LinearForm all;
    std::string letters;
    auto [scale, forms] = factors(0);
    require(!forms.empty());
    for (auto& term : forms.front()) term.second *= scale;
    for (LinearForm& form : forms) {
      letters += form.begin()->first[0] == form.rbegin()->first[0] ? form.begin()->first[0] : '?';
      all.merge(form);
    }
    std::ranges::sort(letters);
    require(at_ == text_.size() && letters == "abc");
    return all;
  }

 private:
  void require(bool holds) const {
    if (holds) return;
    if (text_.find('=') != std::string::npos)
      file_.fail(
          "this is not read, since it is a program of assignments; give each product a line, with "
          "the entries of C that it enters as a third factor, like (a11+a22)*(b11+b22)*(c11+c22)");
    refuse_border_rank(file_, text_);
    file_.fail(
        "this is no product of a sum in a, one in b and one in c{}; write one to a line, like "
        "(a11+a22)*(b11-2*b22)*c12",
        at_ < text_.size() ? ", from " + in_quotes(text_.substr(at_)) + " on" : "");
  }

  [[nodiscard]] bool is_at(std::string_view any) const {
    return at_ < text_.size() && any.find(text_[at_]) != std::string_view::npos;
  }
  bool takes(std::string_view any) { return is_at(any) && ++at_ > 0; }

  std::string digits() {
    const std::size_t start = at_;
    while (is_at("0123456789.")) ++at_;
    require(at_ > start);
    return text_.substr(start, at_ - start);
  }

  Factors factors(int depth) {
    require(depth < 8);
    Factors all;
    for (bool more = true; more; more = takes("*") || is_at("abc(")) {
      while (takes("+-")) all.scale *= text_[at_ - 1] == '-' ? -1 : 1;
      if (takes("(")) {
        const Factors inner = sum(depth + 1);
        all.scale *= inner.scale;
        all.forms.insert(all.forms.end(), inner.forms.begin(), inner.forms.end());
        require(takes(")"));
      } else if (takes("abc")) {
        std::string name(1, text_[at_ - 1]);
        name += digits();
        require(name.size() == 3 && name.find_first_of("0.") == std::string::npos);
        all.forms.push_back({{name, 1}});
      } else {
        all.scale *= scheme_coefficient(file_, digits());
      }
      if (takes("/")) all.scale *= scheme_coefficient(file_, "1/" + digits());
    }
    return all;
  }

  /// One term alone may be a number or a product. Several are each a multiple of one form.
  Factors sum(int depth) {
    Factors term = factors(depth);
    if (!is_at("+-")) return term;
    for (LinearForm total;; term = factors(depth)) {
      require(term.forms.size() == 1);
      for (const auto& [name, coefficient] : term.forms.front())
        total[name] += term.scale * coefficient;
      if (!is_at("+-")) return {1, {total}};
    }
  }

  const TextFile& file_;
  std::string text_;
  std::size_t at_ = 0;
};

}  // namespace

SchemeReadings read_scheme_expressions(TextFile& file) {
  std::vector<LinearForm> products;
  while (const auto line = file.next_line_without("#"))
    products.push_back(ProductParser(file, line->substr(0, line->find('#'))).product());

  // A table's rows and columns are its largest indices.
  std::array<std::array<std::size_t, 2>, 3> sides{};
  const auto place = [](const std::string& name, std::size_t k) {
    return static_cast<std::size_t>(name[k] - (k == 0 ? 'a' : '1'));
  };
  for (const LinearForm& product : products) {
    for (const auto& [name, coefficient] : product) {
      auto& [rows, cols] = sides.at(place(name, 0));
      rows = std::max(rows, place(name, 1) + 1);
      cols = std::max(cols, place(name, 2) + 1);
    }
  }
  SchemeTables tables;
  for (std::size_t t = 0; t < tables.size(); ++t)
    tables.at(t).assign(sides.at(t)[0] * sides.at(t)[1], std::vector<double>(products.size()));
  for (std::size_t r = 0; r < products.size(); ++r) {
    for (const auto& [name, coefficient] : products[r]) {
      const std::size_t t = place(name, 0);
      tables.at(t)[place(name, 1) * sides.at(t)[1] + place(name, 2)][r] = coefficient;
    }
  }
  return {"expressions", {tables}, true};
}

}  // namespace tandem::experiments::detail
