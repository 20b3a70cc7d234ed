#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/program/console.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tandem::experiments {
namespace {

bool is_a_command(std::string_view word) {
  static const std::vector<detail::Command> commands = detail::all_commands();
  return word == "--help" || std::ranges::count(commands, word, &detail::Command::name) > 0;
}

}  // namespace

std::string Console::with_own_commands(std::string_view text) const {
  constexpr std::string_view name = "tandem ";
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos;
       at += name.size()) {
    const std::string_view rest = text.substr(at + name.size());
    const bool starts_a_word = at == 0 || text[at - 1] == ' ' || text[at - 1] == '\'';
    if (!starts_a_word || !is_a_command(rest.substr(0, rest.find_first_of(" '\n")))) continue;
    result.append(text.substr(copied, at - copied)).append(program).push_back(' ');
    copied = at + name.size();
  }
  return result.append(text.substr(copied));
}

// In one piece, since the shards of a sweep may share the stream.
void Console::say(std::string_view line) const {
  err << fmt::format("tandem: {}\n", printable(with_own_commands(line))) << std::flush;
}

void Console::print(std::string_view text) const {
  out << text << std::flush;
  if (!out) throw SystemError("cannot write to standard output; is the disk full?");
}

}  // namespace tandem::experiments
