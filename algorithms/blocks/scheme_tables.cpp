// The schemes that come with Tandem.
#include <tandem/algorithms/blocks/scheme.hpp>

#include <array>
#include <cstdlib>
#include <stdexcept>

namespace tandem::algorithms {
namespace {

/// The blocks of A that are summed, those of B, and the blocks of C that their product goes into.
/// 21 stands for the block in row 2 and column 1, and −21 for its negative.
using Product = std::array<std::vector<int>, 3>;

Scheme from_products(std::string_view name, std::size_t side,
                     const std::vector<Product>& products) {
  std::array<Scheme::Table, 3> tables;
  tables.fill(Scheme::Table(side * side, std::vector<double>(products.size())));
  for (std::size_t r = 0; r < products.size(); ++r) {
    for (std::size_t t = 0; t < tables.size(); ++t) {
      for (const int term : products[r][t]) {
        const auto digits = static_cast<std::size_t>(std::abs(term));
        tables[t][(digits / 10 - 1) * side + digits % 10 - 1][r] = term > 0 ? 1 : -1;
      }
    }
  }
  return {std::string(name), tables[0], tables[1], tables[2]};
}

// clang-format off
std::vector<Product> classical() {
  return {{{{11}, {11}, {11}}}, {{{12}, {21}, {11}}}, {{{11}, {12}, {12}}}, {{{12}, {22}, {12}}},
          {{{21}, {11}, {21}}}, {{{22}, {21}, {21}}}, {{{21}, {12}, {22}}}, {{{22}, {22}, {22}}}};
}

/// Strassen, 1969.
std::vector<Product> strassen() {
  return {{{{11, 22},  {11, 22},  {11, 22}}},
          {{{21, 22},  {11},      {21, -22}}},
          {{{11},      {12, -22}, {12, 22}}},
          {{{22},      {21, -11}, {11, 21}}},
          {{{11, 12},  {22},      {-11, 12}}},
          {{{21, -11}, {11, 12},  {22}}},
          {{{12, -22}, {21, 22},  {11}}}};
}

/// Winograd's variant of it.
std::vector<Product> winograd() {
  return {{{{11},               {11},               {11, 12, 21, 22}}},
          {{{12},               {21},               {11}}},
          {{{21, 22, -11},      {11, 22, -12},      {12, 21, 22}}},
          {{{21, 22},           {12, -11},          {12, 22}}},
          {{{11, 12, -21, -22}, {22},               {12}}},
          {{{11, -21},          {22, -12},          {21, 22}}},
          {{{22},               {11, 22, -12, -21}, {-21}}}};
}

/// Laderman, 1976.
std::vector<Product> laderman() {
  return {{{{11, 12, 13, -21, -22, -32, -33}, {22},                             {12}}},
          {{{11, -21},                        {-12, 22},                        {21, 22}}},
          {{{22},                             {-11, 12, 21, -22, -23, -31, 33}, {21}}},
          {{{-11, 21, 22},                    {11, -12, 22},                    {12, 21, 22}}},
          {{{21, 22},                         {-11, 12},                        {12, 22}}},
          {{{11},                             {11},               {11, 12, 13, 21, 22, 31, 33}}},
          {{{-11, 31, 32},                    {11, -13, 23},                    {13, 31, 33}}},
          {{{-11, 31},                        {13, -23},                        {31, 33}}},
          {{{31, 32},                         {-11, 13},                        {13, 33}}},
          {{{11, 12, 13, -22, -23, -31, -32}, {23},                             {13}}},
          {{{32},                             {-11, 13, 21, -22, -23, -31, 32}, {31}}},
          {{{-13, 32, 33},                    {22, 31, -32},                    {12, 31, 32}}},
          {{{13, -33},                        {22, -32},                        {31, 32}}},
          {{{13},                             {31},               {11, 12, 13, 21, 23, 31, 32}}},
          {{{32, 33},                         {-31, 32},                        {12, 32}}},
          {{{-13, 22, 23},                    {23, 31, -33},                    {13, 21, 23}}},
          {{{13, -23},                        {23, -33},                        {21, 23}}},
          {{{22, 23},                         {-31, 33},                        {13, 23}}},
          {{{12},                             {21},                             {11}}},
          {{{23},                             {32},                             {22}}},
          {{{21},                             {13},                             {23}}},
          {{{31},                             {12},                             {32}}},
          {{{33},                             {33},                             {33}}}};
}
// clang-format on

struct Known {
  std::string_view name;
  std::size_t side;
  std::vector<Product> (*products)();
};

constexpr std::array known{Known{"classical", 2, classical}, Known{"strassen", 2, strassen},
                           Known{"winograd", 2, winograd}, Known{"laderman", 3, laderman}};

}  // namespace

std::vector<std::string_view> Scheme::names() {
  std::vector<std::string_view> names;
  names.reserve(known.size());
  for (const Known& scheme : known) names.push_back(scheme.name);
  return names;
}

Scheme Scheme::named(std::string_view name) {
  static const std::vector<Scheme> all = [] {
    std::vector<Scheme> schemes;
    schemes.reserve(known.size());
    for (const Known& x : known) schemes.push_back(from_products(x.name, x.side, x.products()));
    return schemes;
  }();
  for (const Scheme& scheme : all) {
    if (scheme.name() == name) return scheme;
  }
  throw std::invalid_argument("no scheme is named " + std::string(name));
}

}  // namespace tandem::algorithms
