#pragma once

#include <tandem/experiments/python/crossing.hpp>
#include <tandem/tcu/instructions/interruption.hpp>

#include <optional>
#include <thread>

namespace tandem::experiments::python {

/// Makes long work in C++ a good guest of the interpreter. While it lives, other threads run,
/// signals such as Ctrl-C are handled, and a fork leaves the child a working interpreter.
/// Afterwards NumPy has the threads that it had.
class Hosting {
 public:
  Hosting();
  Hosting(const Hosting&) = delete;
  Hosting& operator=(const Hosting&) = delete;
  ~Hosting();

 private:
  py::gil_scoped_release without_gil_;
  std::optional<int> blas_threads_;
  std::jthread clock_;
  tcu::detail::PauseHandler outer_;
};

/// For code that must not throw: the exception is thrown at the next checkpoint, or else by
/// `throw_what_was_put_off`.
void put_off(std::exception_ptr exception);
void throw_what_was_put_off();

}  // namespace tandem::experiments::python
