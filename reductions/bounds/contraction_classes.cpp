#include <tandem/reductions/bounds/contraction_classes.hpp>

#include <algorithm>
#include <array>

namespace tandem::reductions {
namespace {

using algorithms::Contraction;

long double as_real(tcu::Count count) { return static_cast<long double>(count); }

/// Whether two terms of one sum can have the same factor, since an input lacks a summed index.
bool repeats_a_factor(const Contraction& whole) {
  const std::string summed = algorithms::without(whole.indices(), whole.output);
  return std::ranges::any_of(whole.inputs, [&](const std::string& input) {
    return whole.real_size_of(algorithms::without(summed, input)) > 1;
  });
}

/// With the sizes for the bounds on time. A term is one product there, the last that it needs.
Membership with_terms(const AlgorithmClass& of, tcu::Count words, const Contraction& whole,
                      const ContractionTerms& terms) {
  const bool shares = terms.words.size() < terms.places.size();
  const bool repeats = repeats_a_factor(whole);
  // With both, a step of three words can form more products than the bounds on time allow for.
  const bool is_timed =
      whole.inputs.size() > 1 && !(shares && (repeats || whole.inputs.size() > 2));
  const long double products = is_timed ? terms.count : 0;
  return {.of = of,
          .size = words,
          .more = {{"W", products}},
          .sums = terms.words.back(),
          .double_steps = repeats ? products / 2 : 0,
          .factors_share_words = shares,
          .contractions = {terms},
          .has_fused_steps = whole.inputs.size() > 2};
}

tcu::Count input_and_output(const Contraction& whole) {
  return tcu::exact_sum(whole.input_words(), whole.output_words());
}

}  // namespace

ContractionTerms detail::terms_of(const Contraction& whole) {
  ContractionTerms terms{whole.text(), whole.terms(), {}, {}, {}};
  for (const std::string& array : whole.arrays()) {
    terms.places.push_back({array, terms.words.size()});
    terms.words.push_back(whole.real_size_of(algorithms::distinct(array)));
  }
  for (const char index : whole.indices() + whole.output)
    terms.sides[index] = as_real(whole.sides.at(index));
  return terms;
}

Membership as_contraction(std::string_view spec, const algorithms::Sides& sides,
                          const ContractionShape& shape) try {
  const algorithms::Subscripts subscripts(spec);
  if (algorithms::has_index(subscripts.marks(), '.'))
    throw std::invalid_argument("'...' has no sides; give each index a letter");
  const Contraction whole = subscripts.with(sides);
  // The run fills in S, since only it knows which words are its input and output.
  return with_terms(classes::contraction, 0, whole, detail::terms_of(whole, shape));
} catch (const std::invalid_argument& error) {
  throw std::invalid_argument("the class " + std::string(spec) + ": " + error.what());
}

Membership as_contraction(std::string_view spec, tcu::Index side, const ContractionShape& shape) {
  algorithms::Sides sides;
  for (const char mark : spec) sides[mark] = side;
  return as_contraction(spec, sides, shape);
}

Membership as_fused_loop(const Contraction& whole) {
  return with_terms(classes::fused_loop, input_and_output(whole), whole, detail::terms_of(whole));
}

Membership as_pairs(const Contraction& whole, const std::vector<algorithms::Stage>& stages) {
  Membership all{.of = classes::pairs,
                 .size = input_and_output(whole),
                 .more = {{"W", 0}},
                 .sums = 0,
                 .has_fused_steps = stages.size() > 1};
  for (const algorithms::Stage& stage : stages) {
    if (stage.tensors.size() < 2) continue;
    const ContractionTerms& terms =
        all.contractions.emplace_back(detail::terms_of(stage.contraction));
    // A product that is a whole sum can share a CPU step with one of the next pair, as in (x·y)·z.
    if (&stage != &stages.back() && terms.count == terms.words.back()) continue;
    all.more.front().value += terms.count;
    *all.sums += terms.words.back();
  }
  return all;
}

Membership as_classical_products(const std::vector<std::pair<ProductShape, tcu::Count>>& products) {
  std::map<std::array<tcu::Index, 3>, tcu::Count> by_shape;
  for (const auto& [shape, times] : products)
    by_shape[{shape.rows, shape.inner, shape.cols}] += times;
  Membership all{.of = classes::classical_product, .more = {{"S", 0}}, .sums = 0};
  for (const auto& [shape, times] : by_shape) {
    const std::string b = times == 1 ? "" : "b";
    const Contraction batch{{b + "ij", b + "jk"},
                            b + "ik",
                            {{'b', times}, {'i', shape[0]}, {'j', shape[1]}, {'k', shape[2]}}};
    const ContractionTerms& terms = all.contractions.emplace_back(detail::terms_of(batch));
    all.size = tcu::exact_sum(all.size, batch.size_of("bijk"));
    all.more.front().value += terms.words[0] + terms.words[1] + terms.words[2];
    *all.sums += terms.words.back();
  }
  return all;
}

// A filter's row is stride·r + u, and its column stride·s + v. Once r and s are fixed, a word of
// the image has one x, u, y, v and c, which is all that the proof needs of its place. It is
// as true with x and r exchanged, or y and s, so the image takes the longer of each two.
Membership as_direct_convolution(tcu::Count image, tcu::Shape kernel, tcu::Shape output,
                                 tcu::Index stride, tcu::Index channels, tcu::Index filters) {
  Contraction whole{{"xuyvc", "frusvc"},
                    "xyf",
                    {{'x', output.rows},
                     {'y', output.cols},
                     {'r', tcu::ceil_div(kernel.rows, stride)},
                     {'s', tcu::ceil_div(kernel.cols, stride)},
                     {'u', std::min(kernel.rows, stride)},
                     {'v', std::min(kernel.cols, stride)},
                     {'c', channels},
                     {'f', filters}}};
  if (whole.sides['r'] > whole.sides['x']) whole.inputs[0][0] = 'r';
  if (whole.sides['s'] > whole.sides['y']) whole.inputs[0][2] = 's';
  const tcu::Count image_words = tcu::exact_product(image, channels);
  const tcu::Count filter_words =
      tcu::exact_product(tcu::exact_product(kernel.rows, kernel.cols), whole.size_of("cf"));
  ContractionTerms terms = detail::terms_of(whole);
  terms.count = whole.real_size_of("xy") * as_real(filter_words);
  terms.words = {as_real(image_words), as_real(filter_words), terms.words.back()};
  return {.of = classes::direct_convolution,
          .size = tcu::exact_sum(tcu::exact_sum(image_words, filter_words), whole.output_words()),
          .more = {{"W", terms.count}},
          .sums = terms.words.back(),
          .contractions = {terms}};
}

}  // namespace tandem::reductions
