#pragma once

#include <string>

namespace tandem::experiments {

/// Unicode spells é as one character, or as e and an accent, which macOS prefers. This gives valid
/// UTF-8 the first spelling, in Latin, Greek, Cyrillic, kana and Hangul, and tells if it changed.
bool join_accents(std::string& text);

}  // namespace tandem::experiments
