// A command of the program: its options, and what it does with them.
#pragma once

#include <tandem/experiments/catalogue/request_options.hpp>
#include <tandem/experiments/print/table.hpp>
#include <tandem/experiments/program/console.hpp>
#include <tandem/experiments/run/run.hpp>

namespace tandem::experiments::detail {

/// What a program that calls a command can get, beside that which is printed. Any may be empty.
struct Caller {
  /// Of a job's runs. The command adds its notes and its progress.
  Observer observer{};
  /// A job's result as a reader sees it, whatever the format; and what has failed or was left out.
  std::function<void(const std::string& text, const Table& table,
                     const std::vector<std::string>& faults)>
      on_result{};
  /// The row of each point of a sweep that has one, in the order of the spec.
  std::function<void(const std::string& json)> on_row{};
  /// As that of a FormulaRequest.
  bool has_slow_instructions = false;
};

/// A command as it was typed.
struct Invocation {
  const Catalogue& catalogue;
  const Console& console;
  std::string algorithm{};
  /// Those that belong to no option.
  std::vector<std::string> words{};
  OptionValues values{};
  Caller caller{};

  [[nodiscard]] std::optional<std::string> text(const std::string& name) const {
    return values.contains(name) ? std::optional(values.at(name)) : std::nullopt;
  }
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& name,
                                                    std::int64_t least) const {
    return values.contains(name) ? std::optional(integer_option(name, values.at(name), least))
                                 : std::nullopt;
  }
};

struct Command {
  std::string name;
  std::string help;
  /// Whole commands, without the program's name. The first is also in the program's own help.
  std::vector<std::string> examples;
  /// Gives the exit status.
  int (*run)(const Invocation&);
  /// What the words stand for, if it takes any.
  Option words{};
  std::vector<Option> options{};
  /// It takes an algorithm first, and also the options of its parts and of input files.
  bool runs_a_job = false;
  std::vector<Option> io_options{};

  /// With those that come of running a job. Where two have one name, the first counts.
  [[nodiscard]] std::vector<Option> all_options(const Catalogue& catalogue) const;
};

/// `run`, `compare`, `curve` and `formula`; `sweep`, `report`, `reproduce` and `fit`; `check` and
/// `list`.
[[nodiscard]] std::vector<Command> job_commands();
[[nodiscard]] std::vector<Command> experiment_commands();
[[nodiscard]] std::vector<Command> catalogue_commands();
[[nodiscard]] std::vector<Command> all_commands();

enum class Format { text, json, csv, markdown, latex };

inline const Option format_choice{"format", "FORMAT",
                                  "text, json, csv, markdown or latex (default text)"};

inline Format format_of(const Invocation& given) {
  return static_cast<Format>(choice_option("format", given.text("format").value_or("text"),
                                           {"text", "json", "csv", "markdown", "latex"}));
}

/// CSV has no caption, so `for_csv` may give a table that says more.
std::string formatted(Format format, const auto& subject, const auto& for_csv) {
  if constexpr (requires { to_latex(subject); }) {
    if (format == Format::latex) return to_latex(subject);
  }
  return format == Format::json       ? to_json(subject)
         : format == Format::csv      ? to_csv(for_csv(subject))
         : format == Format::markdown ? to_markdown(table_of(subject))
         : format == Format::latex    ? to_latex(table_of(subject))
                                      : to_text(subject);
}

}  // namespace tandem::experiments::detail
