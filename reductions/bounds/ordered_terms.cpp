// The terms of a contraction whose indices are ordered, or whose inputs are one array.
//
// The ordered indices of a term have a *ranking*, which says which of them are equal and which are
// larger. A ranking with r different ranks stands for C(n, r) choices of those indices, so terms
// and words are counted ranking by ranking.
#include <tandem/reductions/bounds/contraction_classes.hpp>

#include <algorithm>
#include <set>

namespace tandem::reductions {
namespace {

using algorithms::Contraction, algorithms::has_index;
using Ranking = std::map<char, int>;

constexpr std::size_t most_ordered = 6;

struct Inequality {
  char larger;
  char smaller;
  bool is_strict;
};

std::string without_blanks(std::string text) {
  std::erase(text, ' ');
  return text;
}

std::vector<Inequality> inequalities_in(const std::string& where, const Contraction& whole) {
  const std::string text = without_blanks(where);
  const auto refuse = [&](const std::string& cause) {
    throw std::invalid_argument("where = \"" + where + "\" " + cause);
  };
  const auto index_at = [&](std::size_t at) {
    if (at >= text.size() || !has_index(whole.indices(), text[at]))
      refuse("needs an index after \"" + text.substr(0, at) +
             "\"; write it as i>=j>k, or as i>k,j>k");
    return text[at];
  };
  std::vector<Inequality> found;
  for (std::size_t at = 0; !text.empty() && at <= text.size(); at += 2) {
    do {
      const char left = index_at(at++);
      const char sign = text[at];
      if (sign != '<' && sign != '>')
        refuse("needs <, <=, > or >= after \"" + text.substr(0, at) + "\"; write it as i>=j>k");
      const bool is_strict = text[++at] != '=';
      const char right = index_at(is_strict ? at : ++at);
      if (whole.sides.at(left) != whole.sides.at(right))
        refuse(std::string("orders ") + left + " and " + right +
               ", whose sides differ; make them equal");
      found.push_back({sign == '>' ? left : right, sign == '>' ? right : left, is_strict});
    } while (at + 1 < text.size() && text[at + 1] != ',');
  }
  return found;
}

/// The number of each input's array, counted from 0, and then that of the output.
std::vector<std::size_t> arrays_named(const std::string& list, std::size_t inputs) {
  std::vector<std::string> names(1);
  for (const char mark : without_blanks(list))
    mark == ',' ? names.emplace_back() : names.back() += mark;
  if (!list.empty() && (names.size() != inputs || std::ranges::count(names, "") > 0)) {
    throw std::invalid_argument("arrays = \"" + list + "\" must have one name for each of the " +
                                std::to_string(inputs) + " inputs; write it as L,L");
  }
  std::map<std::string, std::size_t> known;
  std::vector<std::size_t> numbers;
  for (std::size_t k = 0; k < inputs; ++k)
    numbers.push_back(list.empty() ? k : known.try_emplace(names[k], known.size()).first->second);
  numbers.push_back(std::ranges::max(numbers) + 1);
  return numbers;
}

class OrderedTerms {
 public:
  OrderedTerms(const Contraction& whole, const ContractionShape& shape)
      : whole_(whole),
        terms_(detail::terms_of(whole)),
        rules_(inequalities_in(shape.where, whole)) {
    const std::vector<std::size_t> arrays = arrays_named(shape.arrays, whole.inputs.size());
    for (std::size_t p = 0; p < arrays.size(); ++p) terms_.places[p].array = arrays[p];
    for (const Inequality& rule : rules_) ordered_ += {rule.larger, rule.smaller};
    ordered_ = algorithms::distinct(ordered_);
    std::ranges::sort(ordered_);
    if (ordered_.size() > most_ordered || std::ranges::any_of(ordered_, [&](char index) {
          return whole.sides.at(index) != whole.sides.at(ordered_[0]);
        }))
      throw std::invalid_argument("where can order up to six indices of one side; leave some out");
    add_rankings({});
    if (rankings_.empty())
      throw std::invalid_argument("where = \"" + shape.where + "\" leaves no term; correct it");
    if (!shape.arrays.empty()) terms_.text += " on " + without_blanks(shape.arrays);
    if (!shape.where.empty()) terms_.text += " where " + without_blanks(shape.where);
  }

  [[nodiscard]] ContractionTerms terms() && {
    keep_one_of_each_mirror_image();
    terms_.count = 0;
    for (const Ranking& ranking : rankings_) terms_.count += choices(whole_.indices(), ranking);
    terms_.words.assign(terms_.places.back().array + 1, 0);
    for (std::size_t array = 0; array < terms_.words.size(); ++array) count_words(array);
    return std::move(terms_);
  }

 private:
  [[nodiscard]] bool allows(const Ranking& ranks) const {
    return std::ranges::all_of(rules_, [&](const Inequality& rule) {
      return ranks.at(rule.larger) >= ranks.at(rule.smaller) + (rule.is_strict ? 1 : 0);
    });
  }

  [[nodiscard]] static std::set<int> ranks_of(std::string_view indices, const Ranking& ranking) {
    std::set<int> ranks;
    for (const char index : indices) {
      if (ranking.contains(index)) ranks.insert(ranking.at(index));
    }
    return ranks;
  }

  /// Those whose ranks are 0 to r − 1 for some r.
  void add_rankings(Ranking first) {
    if (first.size() == ordered_.size()) {
      const std::set<int> ranks = ranks_of(ordered_, first);
      if ((ranks.empty() || *ranks.rbegin() + 1 == std::ssize(ranks)) && allows(first))
        rankings_.push_back(first);
      return;
    }
    for (int& rank = first[ordered_[first.size()]]; rank < std::ssize(ordered_); ++rank)
      add_rankings(first);
  }

  /// How many values these indices can have together.
  [[nodiscard]] long double choices(std::string_view indices, const Ranking& ranking) const {
    long double count = whole_.real_size_of(algorithms::without(indices, ordered_));
    for (tcu::Index r = 0; r < std::ssize(ranks_of(indices, ranking)); ++r) {
      count = count *
              static_cast<long double>(std::max<tcu::Index>(whole_.sides.at(ordered_[0]) - r, 0)) /
              static_cast<long double>(r + 1);
    }
    return count;
  }

  /// Two places, or two rankings, have the same words if they agree in each dimension's rank or
  /// side.
  void count_words(std::size_t array) {
    std::set<std::vector<tcu::Index>> patterns;
    for (const ContractionTerms::Place& place : terms_.places) {
      for (const Ranking& ranking : rankings_) {
        if (place.array != array) break;
        const std::set<int> ranks = ranks_of(place.indices, ranking);
        std::vector<tcu::Index> pattern;
        for (const char index : place.indices) {
          pattern.push_back(ranking.contains(index)
                                ? -std::distance(ranks.begin(), ranks.find(ranking.at(index)))
                                : whole_.sides.at(index));
          if (!ranking.contains(index))
            pattern.push_back(static_cast<tcu::Index>(place.indices.find(index)));
        }
        if (patterns.insert(pattern).second) terms_.words[array] += choices(place.indices, ranking);
      }
    }
  }

  [[nodiscard]] std::string renamed(std::string indices, const std::string& image) const {
    for (char& index : indices)
      index = has_index(ordered_, index) ? image[ordered_.find(index)] : index;
    return indices;
  }

  /// The renamings of the ordered indices that give a term the same operands, and the output the
  /// same indices. The first changes nothing.
  [[nodiscard]] std::vector<std::string> mirrors() const {
    const auto inputs_under = [&](const std::string& image) {
      std::multiset<std::pair<std::size_t, std::string>> inputs;
      for (std::size_t p = 0; p + 1 < terms_.places.size(); ++p)
        inputs.emplace(terms_.places[p].array, renamed(terms_.places[p].indices, image));
      return inputs;
    };
    std::vector<std::string> found;
    std::string image = ordered_;
    do {
      if (inputs_under(image) == inputs_under(ordered_) &&
          std::ranges::is_permutation(renamed(whole_.output, image), whole_.output))
        found.push_back(image);
    } while (std::next_permutation(image.begin(), image.end()));
    return found;
  }

  /// Leaves out the terms of which a mirror image is a term too, as those on a diagonal are. If
  /// that is more than the diagonals, nothing is mirrored.
  void keep_one_of_each_mirror_image() {
    const std::vector<std::string> images = mirrors();
    const auto has_twin = [&](const Ranking& ranking) {
      return std::any_of(images.begin() + 1, images.end(), [&](const std::string& image) {
        Ranking mirrored;
        for (std::size_t k = 0; k < image.size(); ++k) mirrored[image[k]] = ranking.at(ordered_[k]);
        return allows(mirrored);
      });
    };
    for (const Ranking& ranking : rankings_) {
      if (ranks_of(ordered_, ranking).size() == ordered_.size() && has_twin(ranking)) return;
    }
    std::erase_if(rankings_, has_twin);
    std::set<std::string> outputs;
    for (const std::string& image : images) outputs.insert(renamed(whole_.output, image));
    terms_.mirrored_terms = static_cast<long double>(images.size());
    terms_.mirrored_sums = static_cast<long double>(outputs.size());
  }

  const Contraction& whole_;
  ContractionTerms terms_;
  std::vector<Inequality> rules_;
  std::string ordered_;
  std::vector<Ranking> rankings_;
};

}  // namespace

ContractionTerms detail::terms_of(const Contraction& whole, const ContractionShape& shape) {
  return OrderedTerms(whole, shape).terms();
}

}  // namespace tandem::reductions
