#include <tandem/experiments/program/command.hpp>
#include <tandem/experiments/program/command_line.hpp>
#include <tandem/experiments/run/failure.hpp>
#include <tandem/experiments/text/strings.hpp>
#include <tandem/experiments/text/version.hpp>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>

namespace tandem::experiments {
namespace {

using detail::Command, detail::Invocation, detail::OptionGroup, detail::request_options;

constexpr const char* last_words = R"(
Each command's --help has its options and more examples.

Exit status: 0 done; 1 a verification or a bound failed; 2 bad usage, bad input or a refused size;
3 the system failed.)";

std::string footer_with(const std::vector<std::string>& examples) {
  return fmt::format("Examples:\n  tandem {}\n", fmt::join(examples, "\n  tandem "));
}

/// As a shell takes it. Tandem's own program is called by its name alone, as in the manual.
std::string program_started_as(std::string_view path) {
  if (path.empty() || std::filesystem::path(path).filename() == "tandem") return "tandem";
  const auto is_plain = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
           std::string_view("/._-+").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(path, is_plain)) return std::string(path);
  std::string quoted = "'";
  for (const char c : path) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

/// Its values make a list.
constexpr std::string_view repeatable_option = "via";

/// Each is taken as text: CLI11 would read 010 as eight, and its messages give no remedy.
void add_options(CLI::App& app, const std::vector<Option>& options,
                 const std::string& group = "Options") {
  for (const Option& option : options) {
    const std::string name = "--" + option.name;
    app.remove_option(app.get_option_no_throw(name));  // An entry's own option takes its place.
    CLI::Option* const added =
        option.value.empty()
            ? app.add_flag(name, option.help)->disable_flag_override()
            : app.add_option(name, CLI::callback_t{}, option.help)->type_name(option.value);
    added->group(group);
    if (option.name == repeatable_option)
      added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }
}

/// Adds each option of the problems and algorithms once.
void add_problem_options(CLI::App& app, const Catalogue& catalogue) {
  std::vector<Option> distinct;
  std::map<std::string, std::vector<std::string>> users;
  for (const auto& [user, own] : catalogue.options()) {
    for (const Option& option : own) {
      const auto known = std::find_if(distinct.begin(), distinct.end(), [&](const Option& other) {
        return other.name == option.name;
      });
      if (known == distinct.end()) {
        distinct.push_back(option);
      } else if (known->help != option.help) {
        known->help = "Differs between them; see 'tandem list'";
      }
      users[option.name].emplace_back(user);
    }
  }
  for (const Option& option : distinct)
    add_options(app, {option},
                fmt::format("Options of {}", fmt::join(users.at(option.name), ", ")));
}

void add_command(CLI::App& app, const Command& command, Invocation& given) {
  std::vector<std::string_view> algorithms;
  for (const Algorithm& algorithm : given.catalogue.algorithms())
    algorithms.emplace_back(algorithm.name);
  if (command.runs_a_job) {
    app.add_option("ALGORITHM", given.algorithm, joined(algorithms, ", "))->type_name("");
    add_options(app, request_options(OptionGroup::job));
    add_options(app, {detail::format_choice});
  }
  if (!command.words.name.empty()) {
    const auto take = [&given](const CLI::results_t& words) { return given.words = words, true; };
    app.add_option(command.words.name, take, command.words.help)
        ->type_name("")
        ->expected(0, -1)
        ->allow_extra_args();
  }
  add_options(app, command.options);
  add_options(app, command.io_options, "Options of the I/O machine");
  if (!command.runs_a_job) return;
  add_options(app, request_options(OptionGroup::reading), "Options for input files");
  add_problem_options(app, given.catalogue);
}

detail::OptionValues values_in(const CLI::App& app) {
  detail::OptionValues values;
  for (const CLI::Option* const option : app.get_options()) {
    if (option->empty() || option->get_lnames().empty()) continue;
    const std::string& name = option->get_lnames().front();
    const bool is_flag = option->get_expected_min() == 0;
    if (!is_flag && option->results().size() > 1 && name != repeatable_option)
      refuse("--{} is given more than once; give it one value", name);
    values[name] = is_flag ? "" : joined(option->results(), ",");
  }
  return values;
}

int obey(const std::vector<std::string>& arguments, Invocation given) {
  CLI::App app(
      "Runs one algorithm on the (m,ℓ)-TCU, the weak TCU and the external-memory machine,\n"
      "and puts their costs side by side.",
      given.console.program);
  app.require_subcommand(0, 1);
  app.set_version_flag("--version", fmt::format("tandem {}\n", version()), "Print the version");
  std::map<const CLI::App*, Command> commands;
  std::vector<std::string> examples;
  for (const Command& command : detail::all_commands()) {
    CLI::App* const added = app.add_subcommand(command.name, command.help);
    add_command(*added, commands[added] = command, given);
    added->footer(footer_with(command.examples));
    examples.push_back(command.examples.front());
  }
  app.footer(footer_with(examples) + last_words);

  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& call) {
    given.console.print(call.get_name() == "CallForVersion"
                            ? call.what()
                            : given.console.with_own_commands(app.help()));
    return exit_status::done;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    refuse("{}; see 'tandem {}--help'", error.what(),
           chosen.empty() ? "" : chosen.front()->get_name() + " ");
  }
  if (app.get_subcommands().empty())
    throw InputError("no command is given; try 'tandem run matmul --size 64', or 'tandem --help'");
  const Command& command = commands.at(app.get_subcommands().front());
  if (command.runs_a_job && given.algorithm.empty())
    throw InputError(command.name + " needs an algorithm; 'tandem list' shows them");
  given.values = values_in(*app.get_subcommands().front());
  return command.run(given);
}

template <class Work>
int reporting_errors(const Console& console, const Work& work) {
  try {
    return work();
  } catch (const std::exception&) {
    const Failure failure = failure_of(std::current_exception());
    console.say(failure.message);
    return failure.status;
  }
}

}  // namespace

int command_line(const Catalogue& catalogue, const std::vector<std::string>& arguments,
                 const Console& console) {
  return reporting_errors(console, [&] { return obey(arguments, {catalogue, console}); });
}

int command_line(int argc, const char* const* argv, const std::function<void(Catalogue&)>& extend) {
  return reporting_errors({std::cout, std::cerr}, [&] {
    Catalogue catalogue = builtin_catalogue();
    if (extend) extend(catalogue);
    return command_line(catalogue, argc, argv);
  });
}

int command_line(const Catalogue& catalogue, int argc, const char* const* argv) {
  // Passing a limit on file size then fails the write, with a message, and does not kill us.
  std::signal(SIGXFSZ, SIG_IGN);
  const char* const terminal = std::getenv("TERM");
  const bool can_redraw =
      isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
  const int status =
      command_line(catalogue, {argv + std::min(argc, 1), argv + argc},
                   {std::cout, std::cerr, can_redraw, program_started_as(argc > 0 ? argv[0] : "")});
  // A shell stops a loop of commands only if the signal itself ends one.
  if (status > exit_status::signalled) std::raise(status - exit_status::signalled);
  return status;
}

}  // namespace tandem::experiments
