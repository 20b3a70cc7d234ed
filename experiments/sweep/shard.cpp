#include <tandem/experiments/sweep/shard.hpp>
#include <tandem/experiments/text/errors.hpp>
#include <tandem/experiments/text/strings.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace tandem::experiments::detail {
namespace {

class Environment {
 public:
  explicit Environment(const std::function<const char*(const char*)>& variable)
      : variable_(variable) {}

  [[nodiscard]] Shard of_array() const {
    const auto task = number("SLURM_ARRAY_TASK_ID");
    if (!task) return {};
    const std::int64_t first = number("SLURM_ARRAY_TASK_MIN").value_or(0);
    const std::int64_t step =
        std::max<std::int64_t>(number("SLURM_ARRAY_TASK_STEP").value_or(1), 1);
    const auto listed = number("SLURM_ARRAY_TASK_COUNT");
    const auto last = number("SLURM_ARRAY_TASK_MAX");
    const std::int64_t count = last ? (*last - first) / step + 1 : listed.value_or(0);
    if (listed.value_or(count) != count || *task < first || (*task - first) % step != 0 ||
        (*task - first) / step >= count) {
      throw InputError(
          "the tasks of this Slurm array are not one range, so their numbers give no shard; give "
          "--shard I/N, or submit with --array=0-N");
    }
    return {(*task - first) / step, count};
  }

  // mpirun may itself be started by srun, and so comes first. A batch script has SLURM_PROCID and
  // SLURM_NTASKS even if it is one process; only a step of srun has SLURM_STEP_NUM_TASKS. So has
  // the shell of srun --pty, but there only one task runs what is typed.
  [[nodiscard]] Shard of_ranks() const {
    struct Names {
      const char *rank, *size, *local_size;
    };
    const bool in_a_shell = is_in_a_shell();
    for (const Names& names :
         {Names{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"},
          Names{in_a_shell && variable_("MPI_LOCALNRANKS") == nullptr ? nullptr : "PMI_RANK",
                "PMI_SIZE", "MPI_LOCALNRANKS"},
          Names{in_a_shell ? nullptr : "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", nullptr}}) {
      const auto rank = number(names.rank);
      const auto size = number(names.size);
      if (!rank || !size) continue;
      if (*rank >= *size) refuse("{} is not below {}; give --shard I/N", names.rank, names.size);
      return {*rank, *size, std::max<std::int64_t>(number(names.local_size).value_or(1), 1)};
    }
    return {};
  }

 private:
  // A step that is started from the shell of srun --pty inherits its SLURM_PTY_PORT. But only task
  // 0 of the shell's own step has the terminal, and Slurm sets SLURM_TASK_PID anew for each task.
  [[nodiscard]] bool is_in_a_shell() const {
    if (variable_("SLURM_PTY_PORT") == nullptr || number("SLURM_PROCID") > 0) return false;
    const std::int64_t task = number("SLURM_TASK_PID").value_or(0);
    if (task == getpid()) return false;
    std::error_code unseen;
    const std::string input =
        std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", task), unseen);
    if (!unseen) return input.starts_with("/dev/pts/");
    // A container may hide the task. Then only a later step without a terminal is surely no shell,
    // and in doubt task 0 runs every point, so that none is left out.
    const char* const step = variable_("SLURM_STEP_ID");
    const std::int64_t id = parse_integer(step == nullptr ? "" : step).value_or(0);
    return id == 0 || id > INT32_MAX || std::ifstream("/dev/tty").is_open();  // salloc's is huge.
  }

  [[nodiscard]] std::optional<std::int64_t> number(const char* name) const {
    const char* const text = name == nullptr ? nullptr : variable_(name);
    if (text == nullptr || *text == '\0') return std::nullopt;
    const auto value = parse_integer(text);
    if (value && *value >= 0 && *value < INT32_MAX) return value;
    refuse("{} is {}, which gives no shard; give --shard I/N", name, in_quotes(text));
  }

  const std::function<const char*(const char*)>& variable_;
};

}  // namespace

std::string Shard::file_name() const {
  return count == 1 ? "results.jsonl" : fmt::format("results-{}-of-{}.jsonl", index, count);
}

Shard parse_shard(std::string_view text) {
  const std::size_t slash = std::min(text.find('/'), text.size());
  const auto index = parse_integer(text.substr(0, slash));
  const auto count = parse_integer(text.substr(std::min(slash + 1, text.size())));
  if (index && count && 0 <= *index && *index < *count) return {*index, *count};
  refuse("--shard cannot be {}; give I/N with I from 0 to N − 1, such as 0/4", in_quotes(text));
}

Shard shard_from_environment(const std::function<const char*(const char*)>& variable) {
  const Environment environment(variable);
  const Shard task = environment.of_array();
  const Shard rank = environment.of_ranks();
  return {task.index * rank.count + rank.index, task.count * rank.count, rank.neighbours};
}

}  // namespace tandem::experiments::detail
