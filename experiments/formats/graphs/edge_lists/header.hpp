// What the words of a header say about the columns of an edge list.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tandem::experiments {

using Titles = std::vector<std::string>;
using Ends = std::pair<std::size_t, std::size_t>;

/// Letter case, blanks, dots and underscores play no part.
[[nodiscard]] std::optional<std::size_t> column_titled(const Titles& row, std::string_view title);

/// Where a pair such as source and target stands.
[[nodiscard]] std::optional<Ends> named_ends(const Titles& row);

/// Whether it is a title such as weight, time or label, or an empty one: that of no end.
[[nodiscard]] bool titles_an_attribute(std::string_view title);

/// Whether they differ only in their last character, as u and v, or protein1 and protein2 do.
[[nodiscard]] bool are_a_pair(std::string_view first, std::string_view second);

/// Whether they are such a pair and `name` is one of their series, as node7 is of node1 and node2.
/// They may then be vertices, and no titles.
[[nodiscard]] bool continues_pair(std::string_view first, std::string_view second,
                                  std::string_view name);

/// The two columns whose titles are of no attribute, if there are just two. Since `id` or `name`
/// can title an end too, two columns after such a one must be a pair.
[[nodiscard]] std::optional<Ends> remaining_ends(const Titles& row);

}  // namespace tandem::experiments
