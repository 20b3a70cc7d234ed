#include <tandem/tcu/precision/precision.hpp>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>

namespace tandem::tcu {

int Precision::exact_bits(Index terms) const {
  const auto carries = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(terms - 1)));
  return std::clamp((sum_bits() - carries) / 2, 0, format.bits);
}

const std::vector<Precision>& precisions() {
  static const std::vector<Precision> all_units = [] {
    constexpr NarrowFormat fp16{"fp16", 11, -14, 65504};
    constexpr NarrowFormat bf16{"bf16", 8, -126, 0x1.fep127};
    constexpr NarrowFormat tf32{"tf32", 11, -126, 0x1.ffcp127};
    constexpr NarrowFormat e4m3{"e4m3", 4, -6, 448};
    constexpr NarrowFormat e5m2{"e5m2", 3, -14, 57344};
    std::vector<Precision> found;
    const auto add = [&](const std::string& gpu, std::initializer_list<NarrowFormat> formats,
                         Precision unit) {
      for (const NarrowFormat& format : formats) {
        unit.name = gpu + "-" + std::string(format.name);
        unit.format = format;
        found.push_back(unit);
      }
    };
    add("v100", {fp16}, {{}, {}, 4, 23});
    for (const char* const gpu : {"a100", "ada"}) {
      add(gpu, {fp16, bf16}, {{}, {}, 8, 24, -132});
      add(gpu, {tf32}, {{}, {}, 4, 24, -132});
    }
    add("ada", {e4m3, e5m2}, {{}, {}, 16, 13, -132});
    for (const std::string gpu : {"h100", "b200"}) {
      add(gpu, {fp16, bf16}, {{}, {}, 16, 25, -133});
      add(gpu, {tf32}, {{}, {}, 8, 25, -133});
      add(gpu, {e4m3, e5m2},
          gpu == "h100" ? Precision{{}, {}, 32, 13, -133} : Precision{{}, {}, 16, 25, -133, true});
    }
    found.push_back({"int8", {"int8", 7, 0, 127}});
    for (const NarrowFormat& format : {e4m3, e5m2})
      found.push_back({"b200-" + std::string(format.name) + "-native", format, 32, 25, -133});
    for (const Precision& unit : std::vector(found)) {
      if (unit.format.name != tf32.name) continue;
      for (const auto& [suffix, rounding] :
           {std::pair("-rz", InputRounding::toward_zero), {"-rna", InputRounding::ties_away}}) {
        found.emplace_back(unit).rounding = rounding;
        found.back().name += suffix;
      }
    }
    return found;
  }();
  return all_units;
}

std::optional<Precision> precision_named(std::string_view name) {
  std::string plain(name);
  for (char& c : plain) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  for (const auto& [alias, gpu] : {std::pair<std::string_view, std::string_view>{"a2-", "a100-"},
                                   {"l40s-", "ada-"},
                                   {"h200-", "h100-"}}) {
    if (plain.starts_with(alias)) plain.replace(0, alias.size(), gpu);
  }
  const auto found = std::ranges::find(precisions(), plain, &Precision::name);
  return found == precisions().end() ? std::nullopt : std::optional(*found);
}

namespace {

/// |A|·|B|, row by row, where no entry but zero is below the least normal value.
template <Word T>
std::vector<double> sizes_of_terms(const HeldProduct& product, double least_normal) {
  const auto sizes = [&](const Held& held, Shape shape) {
    std::vector<double> words;
    for (Index k = 0; k < shape.rows * shape.cols; ++k) {
      const double size = std::abs(held.at<T>(k / shape.cols, k % shape.cols));
      words.push_back(size == 0 ? 0 : std::max(size, least_normal));
    }
    return words;
  };
  std::vector<double> a = sizes(product.a, {product.rows, product.inner});
  std::vector<double> b = sizes(product.b, {product.inner, product.cols});
  std::vector<double> terms(static_cast<std::size_t>(product.rows * product.cols));
  multiply_held({WordType::float64,
                 product.rows,
                 product.inner,
                 product.cols,
                 {a.data(), {product.inner, 1}},
                 {b.data(), {product.cols, 1}},
                 {terms.data(), {product.cols, 1}},
                 false});
  return terms;
}

}  // namespace

void WorstRounding::multiply(const HeldProduct& product) const {
  multiply_held(product);
  const NarrowFormat& format = precision_.format;
  // An input is off by at most u of itself, or of the least normal value if it is below that.
  const double u =
      std::ldexp(precision_.rounding == InputRounding::toward_zero ? 2 : 1, -format.bits);
  const double least_normal = std::ldexp(1, format.least_exponent);
  const double cuts =
      (2 * static_cast<double>(product.inner) + 2) * std::ldexp(4, -precision_.sum_bits());
  const bool takes_c = product.accumulate && precision_.accumulates;
  const double down = at_random_ ? -1 : 1;
  const auto worst_error = [&](double term, double held) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return ((2 + u) * u * term + cuts * (term + held) + (term > 0 ? 0x1p-130 : 0)) *
           (state_ >> 63 != 0 ? down : 1);
  };
  with_word_type(product.type, [&]<Word T>(T) {
    if constexpr (!std::integral<T>) {
      const std::vector<double> terms = sizes_of_terms<T>(product, least_normal);
      const double* term = terms.data();
      for (Index i = 0; i < product.rows; ++i) {
        for (Index j = 0; j < product.cols; ++j, ++term) {
          T& word = product.c.at<T>(i, j);
          word += static_cast<T>(worst_error(*term, takes_c ? std::abs(word) : 0));
        }
      }
    }
  });
}

}  // namespace tandem::tcu
