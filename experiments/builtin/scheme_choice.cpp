// What follows from `--scheme`, for the three algorithms that take it.
#include <tandem/experiments/builtin/entries.hpp>
#include <tandem/experiments/errors.hpp>
#include <tandem/experiments/formats/scheme_file.hpp>
#include <tandem/experiments/formats/text.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace tandem::experiments::detail {
namespace {

using algorithms::Scheme;

int levels_of(const std::optional<Scheme>& scheme, const ProductSizes& sizes, tcu::Index m) {
  return scheme ? scheme->levels(std::min({sizes.rows, sizes.inner, sizes.cols}), tcu::side_of(m))
                : 0;
}

bool is_scheme_file(std::string_view value) {
  const std::vector<std::string_view> names = Scheme::names();
  return std::find(names.begin(), names.end(), value) == names.end();
}

}  // namespace

Option scheme_option() {
  return {.name = "scheme",
          .value = "NAME|FILE",
          .help = fmt::format(
              "The dense product's scheme: {}, or a file. Without it, strassen uses Strassen's and "
              "the others multiply by strips",
              fmt::join(Scheme::names(), ", ")),
          .names_file = is_scheme_file};
}

std::optional<Scheme> chosen_scheme(const Request& request, tcu::WordType word) {
  if (!request.has("scheme")) return std::nullopt;
  const std::string& name = request.options.at("scheme");
  if (!is_scheme_file(name)) return Scheme::named(name);

  if (std::error_code ignored; !std::filesystem::exists(name, ignored)) {
    throw InputError(fmt::format(
        "--scheme {} is no file and no known scheme; choose {}, or give the path of a file",
        in_quotes(name), fmt::join(Scheme::names(), ", ")));
  }
  Scheme scheme = read_scheme_file(name);
  if (scheme.has_fractions() && word == tcu::WordType::int64) {
    throw InputError(fmt::format(
        "{}: the scheme has fractions, which integer words cannot hold; use --word double", name));
  }
  return scheme;
}

Fields settings_of(const std::optional<Scheme>& scheme) {
  if (!scheme) return {{"scheme", std::string("strips")}};
  return {{"scheme", scheme->name()},
          {"blocks", scheme->side() * scheme->side()},
          {"products", scheme->products()},
          {"additions", scheme->additions()}};
}

Claims product_claims(std::vector<TimeBound> time_bounds, const std::optional<Scheme>& scheme,
                      const ProductSizes& sizes, tcu::Index m) {
  Claims claims{.time_bounds = std::move(time_bounds), .unit_word = sizes.word};
  if (levels_of(scheme, sizes, m) == 0 || scheme->is_classical()) {
    claims.classes = {{reductions::classes::classical_product, sizes.scalar_products()}};
    claims.unit_product = {sizes.scalar_products(), sizes.inner * sizes.cols};
  } else if (scheme->name() == "strassen") {
    // The published proof is about Strassen's own sums, which Winograd's variant does not form.
    claims.classes = {
        {reductions::classes::strassen, std::min({sizes.rows, sizes.inner, sizes.cols})}};
  }
  return claims;
}

// The usual worst case: (K + Q·levels)·K·E^levels, for leaves of inner size K, a scheme whose sums
// have at most Q terms, and its error growth E.
double error_growth_of(const std::optional<Scheme>& scheme, const ProductSizes& sizes,
                       tcu::Index m) {
  const int levels = levels_of(scheme, sizes, m);
  if (levels == 0 || scheme->is_classical()) return 0;
  const double leaf = std::ceil(real(sizes.inner) / std::pow(real(scheme->side()), levels));
  const double terms = real(2 * scheme->side() * scheme->side() + scheme->products());
  return (leaf + terms * levels) * leaf * std::pow(scheme->error_growth(), levels);
}

}  // namespace tandem::experiments::detail
