#pragma once

#include <tandem/experiments/formats/files/text_file.hpp>

namespace tandem::experiments {

/// What a file's values are wanted for. A graph's weights are ignored, and so may be infinite. A
/// tensor's numbers may have any number of dimensions.
enum class Use { numbers, weights, tensor };

/// An input whose format is not known yet, and which may turn out to be text.
class Source {
 public:
  Source(Contents contents, Reading reading, Use use)
      : contents_(std::move(contents)),
        path_(contents_.path),
        reading_(std::move(reading)),
        use_(use) {}

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Reading& reading() const { return reading_; }
  [[nodiscard]] Use use() const { return use_; }
  /// Until `text` is called.
  [[nodiscard]] Contents& contents() { return contents_; }
  /// From its start. Throws InputError if it is binary.
  [[nodiscard]] TextFile& text() {
    if (!text_) text_.emplace(std::move(contents_), reading_);
    text_->rewind();
    return *text_;
  }
  [[nodiscard]] bool had_loose_accents() const { return text_ && text_->had_loose_accents(); }

 private:
  Contents contents_;
  std::string path_;
  Reading reading_;
  Use use_;
  std::optional<TextFile> text_;
};

}  // namespace tandem::experiments
