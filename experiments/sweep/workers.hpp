#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tandem::experiments::detail {

/// Tasks that each run in a process of their own, so that a crash or the kernel's out-of-memory
/// killer ends only one. None outlives this object or this process.
class Workers {
 public:
  struct Ended {
    std::size_t task;
    /// What the task returned, or else how its process died.
    std::optional<std::string> output;
    std::string death;
  };

  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  /// `work` runs on a copy of this process's memory. Throws SystemError.
  void start(std::size_t task, const std::function<std::string()>& work);
  void stop(std::size_t task);
  /// Returns when a task has news, at a signal, or after `longest`.
  [[nodiscard]] std::vector<Ended> wait(std::chrono::milliseconds longest);

  /// The memory that a running task has taken since it started.
  [[nodiscard]] double resident_bytes(std::size_t task) const;

 private:
  struct Worker {
    pid_t process;
    int pipe;
    double inherited_bytes;
    std::string output;
  };

  /// Forgets the worker, and gives the status of waitpid.
  int reap(std::size_t task);

  std::map<std::size_t, Worker> workers_;
};

/// How many processors this process may run on.
[[nodiscard]] int usable_processors();

}  // namespace tandem::experiments::detail
