#include <tandem/experiments/program/command.hpp>

namespace tandem::experiments::detail {

std::vector<Option> Command::all_options(const Catalogue& catalogue) const {
  std::vector<Option> all;
  const auto add = [&](std::span<const Option> some) {
    all.insert(all.end(), some.begin(), some.end());
  };
  if (runs_a_job) {
    for (const auto& [owner, own] : catalogue.options()) add(own);
    add(request_options(OptionGroup::job));
    add(request_options(OptionGroup::reading));
    all.push_back(format_choice);
  }
  add(options);
  add(io_options);
  return all;
}

std::vector<Command> all_commands() {
  std::vector<Command> all;
  for (const auto& some : {job_commands(), experiment_commands(), catalogue_commands()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace tandem::experiments::detail
