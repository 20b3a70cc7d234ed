// What follows from `--scheme`, for the three algorithms that take it.
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/catalogue/composition.hpp>
#include <tandem/experiments/formats/schemes/scheme_file.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace tandem::experiments::detail {
namespace {

using algorithms::Scheme;

std::vector<const Scheme*> cuts_of(const Scheme& scheme, const ProductSizes& sizes, Index m) {
  return scheme.cuts({sizes.rows, sizes.inner, sizes.cols}, tcu::side_of(m));
}

int levels_of(const std::optional<Scheme>& scheme, const ProductSizes& sizes, Index m) {
  return scheme ? static_cast<int>(cuts_of(*scheme, sizes, m).size()) : 0;
}

bool is_scheme_file(std::string_view value) {
  const std::vector<std::string_view> names = Scheme::names();
  return std::find(names.begin(), names.end(), value) == names.end();
}

/// The scheme, and the notes on how it was read.
std::pair<Scheme, std::vector<std::string>> scheme_from(const std::string& path) {
  const auto read = [&path] {
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
      refuse("--scheme {} is no file and no known scheme; choose {}, or give the path of a file",
             in_quotes(path), fmt::join(Scheme::names(), ", "));
    }
    std::vector<std::string> notes;
    const Scheme scheme = read_scheme_file(path, &notes);
    return std::pair(scheme, notes);
  };
  return std::any_cast<decltype(read())>(once_for_the_job("scheme " + path, read));
}

std::vector<std::string> notes_on_scheme(const std::string& value) {
  return is_scheme_file(value) ? scheme_from(value).second : std::vector<std::string>();
}

}  // namespace

Option scheme_option() {
  return {.name = "scheme",
          .value = "NAME|FILE",
          .help = fmt::format(
              "The dense product's scheme: {}, or a file. Without it, strassen uses Strassen's and "
              "the others multiply by strips",
              fmt::join(Scheme::names(), ", ")),
          .names_file = is_scheme_file,
          .notes_on = notes_on_scheme};
}

std::optional<Scheme> chosen_scheme(const Request& request, tcu::WordType word) {
  if (!request.has("scheme")) return std::nullopt;
  const std::string& name = request.options.at("scheme");
  if (!is_scheme_file(name)) return Scheme::named(name);

  Scheme scheme = scheme_from(name).first;
  if (scheme.has_fractions() && word == tcu::WordType::int64) {
    refuse("{}: the scheme has fractions, which integer words cannot hold; use --word double",
           name);
  }
  return scheme;
}

Fields settings_of(const std::optional<Scheme>& scheme) {
  if (!scheme) return {{"scheme", std::string("strips")}};
  const auto [n1, n2, n3] = scheme->base();
  Field base{"blocks", n1 * n2};
  if (n1 != n2 || n2 != n3) base = {"base", fmt::format("{}×{}×{}", n1, n2, n3)};
  return {{"scheme", scheme->name()},
          base,
          {"products", scheme->products()},
          {"additions", scheme->additions()}};
}

Claims product_claims(std::vector<TimeBound> time_bounds, const std::optional<Scheme>& scheme,
                      const ProductSizes& sizes, Index m) {
  Claims claims{.time_bounds = std::move(time_bounds),
                .unit_word = sizes.word,
                .method = method_of(scheme, sizes, m)};
  if (is_classical(scheme, sizes, m)) {
    claims.classes = {as_classical(sizes)};
    claims.unit_product = reductions::UnitProduct::of(sizes.rows, sizes.inner, sizes.cols);
    return claims;
  }
  // The published proof is about Strassen's own sums, which Winograd's variant does not form.
  if (scheme->name() == "strassen") {
    claims.classes = {{classes::strassen, std::min({sizes.rows, sizes.inner, sizes.cols})}};
  }
  if (const auto fast = reductions::as_fast_product(*scheme, levels_of(scheme, sizes, m),
                                                    {sizes.rows, sizes.inner, sizes.cols}))
    claims.classes.push_back(*fast);
  return claims;
}

std::string method_of(const std::optional<Scheme>& scheme, const ProductSizes& sizes, Index m) {
  return is_classical(scheme, sizes, m) ? "" : "a Strassen-like scheme";
}

bool is_classical(const std::optional<Scheme>& scheme, const ProductSizes& sizes, Index m) {
  return levels_of(scheme, sizes, m) == 0 || scheme->is_classical();
}

// The usual worst case: (K + Q·levels)·K·E^levels, for leaves of inner size K, a scheme whose sums
// have at most Q terms, and its error growth E.
double error_growth_of(const std::optional<Scheme>& scheme, const ProductSizes& sizes, Index m) {
  if (is_classical(scheme, sizes, m)) return 0;
  double leaf = real(sizes.inner);
  double terms = 0;
  double growth = 1;
  for (const Scheme* cut : cuts_of(*scheme, sizes, m)) {
    const auto [n1, n2, n3] = cut->base();
    leaf = std::ceil(leaf / real(n2));
    terms += real(n1 * n2 + n2 * n3 + cut->products());
    growth *= cut->error_growth();
  }
  return (leaf + terms) * leaf * growth;
}

}  // namespace tandem::experiments::detail
