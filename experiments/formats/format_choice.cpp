// Finds the row of the table of formats that a file has, or that a name stands for.
#include <tandem/experiments/formats/format_table.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

bool starts_as(const InputFormat& format, std::string_view text) {
  for (std::string_view rest = format.starts; !rest.empty();) {
    const std::string_view start = rest.substr(0, rest.find('|'));
    if (text.starts_with(start)) return true;
    rest.remove_prefix(std::min(start.size() + 1, rest.size()));
  }
  return false;
}

template <class Test>
const InputFormat* first_format(const Test& test) {
  const auto found = std::ranges::find_if(input_formats, test);
  return found == input_formats.end() ? nullptr : &*found;
}

const InputFormat* format_spelled(std::string_view name) {
  return first_format([lower = lowered(name)](const InputFormat& format) {
    return !lower.empty() && is_listed(lower, format.spellings);
  });
}

const InputFormat* detect(Source& source) {
  // Binary formats come before the text is decoded. Lines that the user skips show nothing.
  const InputFormat* found = first_format([&](const InputFormat& format) {
    return !format.is_weak &&
           (format.matrix != nullptr || source.reading().skip_lines.value_or(0) == 0) &&
           starts_as(format, source.contents().bytes);
  });
  const InputFormat* const named = format_spelled(source.contents().extension());
  if (found != nullptr) return found;
  if (named == format_spelled("npy")) return named;

  const Top top(source.text());
  const auto shown = [&](bool weak) {
    return first_format([&](const InputFormat& format) {
      return format.is_weak == weak &&
             (starts_as(format, top.line(0)) || (format.shows != nullptr && format.shows(top)));
    });
  };
  if (found = shown(false); found != nullptr) return found;
  return named != nullptr ? named : shown(true);
}

}  // namespace

const InputFormat& format_of(Source& source) {
  const Reading& reading = source.reading();
  const InputFormat* found = reading.format
                                 ? &input_formats.at(static_cast<std::size_t>(*reading.format))
                                 : detect(source);
  if (found == nullptr) found = format_spelled("csv");
  if (!found->refusal.empty())
    refuse("{}: this is not read, since it is {}", source.path(), found->refusal);
  const bool has_columns = found == format_spelled("csv") || found == format_spelled("edge-list");
  if (reading.columns && (source.use() != Use::weights || !has_columns)) {
    refuse("{}: --columns is for edge lists, and this is read as {}; drop it", source.path(),
           has_columns ? "a matrix" : split_list(found->spellings).front());
  }
  return *found;
}

TextFile& plain_text_of(Source& source, std::string_view remedy) {
  const InputFormat* found = first_format([&](const InputFormat& format) {
    return !format.is_weak && starts_as(format, source.contents().bytes);
  });
  if (found == nullptr) {
    found = first_format([top = Top(source.text())](const InputFormat& format) {
      return !format.is_weak && format.shows != nullptr && format.shows(top);
    });
  }
  if (found == nullptr) return source.text();
  std::string why(found->refusal);
  if (why.empty()) why = fmt::format("in the format {}", split_list(found->spellings).front());
  // Of the table's own remedies, only those for a bad download hold here.
  if (why.find("; fetch") == std::string::npos && why.find("; download") == std::string::npos)
    why = fmt::format("{}; {}", why.substr(0, why.find(';')), remedy);
  refuse("{}: this is not read, since it is {}", source.path(), why);
}

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names;
  for (const InputFormat& format : input_formats) {
    if (format.refusal.empty()) names.push_back(split_list(format.spellings).front());
  }
  return names;
}

std::string_view name_of(FileFormat format) {
  return format_names().at(static_cast<std::size_t>(format));
}

std::optional<FileFormat> format_named(std::string_view name) {
  const InputFormat* const format = format_spelled(name);
  if (format == nullptr || !format->refusal.empty()) return std::nullopt;
  return static_cast<FileFormat>(format - input_formats.data());
}

FileFormat format_option(std::string_view name) {
  if (const auto format = format_named(name)) return *format;
  refuse("--input-format cannot be {}; choose one of: {}", in_quotes(name),
         fmt::join(format_names(), ", "));
}

}  // namespace tandem::experiments
