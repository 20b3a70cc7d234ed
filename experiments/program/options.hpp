#pragma once

#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/text/errors.hpp>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <optional>
#include <string>

namespace tandem::experiments::detail {

/// The options of one command. Each is taken as text and converted here: CLI11 would read 010 as
/// eight, and its messages give no remedy.
class Options {
 public:
  explicit Options(CLI::App& command) : command_(command) {}

  void add(const std::vector<Option>& options, const std::string& group = "Options") {
    for (const Option& option : options) {
      const std::string name = "--" + option.name;
      if (has_trait(option.name, replaceable) && std::erase(names_, option.name) > 0)
        command_.remove_option(command_.get_option(name));
      CLI::Option* const added =
          option.value.empty()
              ? command_.add_flag(name, option.help)->disable_flag_override()
              : command_.add_option(name, CLI::callback_t{}, option.help)->type_name(option.value);
      added->group(group);
      if (option.name == repeatable) added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
      names_.push_back(option.name);
    }
  }

  /// The words that belong to no option go into `words`, each as it is.
  void add_words(const std::string& name, const std::string& help,
                 std::vector<std::string>& words) {
    command_
        .add_option(
            name, [&words](const CLI::results_t& given) { return words = given, true; }, help)
        ->type_name("")
        ->expected(0, -1)
        ->allow_extra_args();
  }

  [[nodiscard]] bool given() const { return command_.parsed(); }

  /// Of all that are given.
  [[nodiscard]] OptionValues values() const {
    OptionValues given;
    for (const std::string& name : names_) {
      if (const auto value = text(name)) given[name] = *value;
    }
    return given;
  }

  [[nodiscard]] std::optional<std::string> text(const std::string& name) const {
    const CLI::Option* option = command_.get_option("--" + name);
    if (option->empty()) return std::nullopt;
    if (option->get_expected_min() == 0) return "";
    if (name == repeatable) return fmt::format("{}", fmt::join(option->results(), ","));
    if (option->results().size() > 1) {
      throw InputError(fmt::format("--{} is given more than once; give it one value", name));
    }
    return option->results().front();
  }

  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& name,
                                                    std::int64_t least) const {
    const auto value = text(name);
    return value ? std::optional(integer_option(name, *value, least)) : std::nullopt;
  }

 private:
  /// Its values make a list.
  static constexpr std::string_view repeatable = "via";

  CLI::App& command_;
  std::vector<std::string> names_;
};

}  // namespace tandem::experiments::detail
