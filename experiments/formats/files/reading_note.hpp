#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace tandem::experiments {

/// "1 layer", "2 layers".
[[nodiscard]] std::string number_of_things(std::size_t count, std::string_view thing);

/// What a reader has left out of a file, and what it doubts.
class ReadingNote {
 public:
  /// Things of one kind, such as "column", are listed together, each once.
  void ignore(const std::string& kind, const std::string& which);
  /// Those of the user's options that say nothing about a file that is no graph and no matrix.
  void ignore_options(const Reading& reading);
  void warn(const std::string& warning);

  /// One line on `how` the file was read and what was ignored, and one for each warning.
  void add_to(std::vector<std::string>& notes, const std::string& path, std::string_view how) const;

 private:
  struct Ignored {
    std::string kind;
    std::vector<std::string> shown{};
    std::size_t more = 0;
  };

  std::vector<Ignored> ignored_;
  std::vector<std::string> warnings_;
};

}  // namespace tandem::experiments
