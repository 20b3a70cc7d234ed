#include <tandem/experiments/python/hosting.hpp>

#include <dlfcn.h>
#include <pthread.h>

#include <condition_variable>
#include <utility>

namespace tandem::experiments::python {
namespace {

/// Taking the GIL from a busy thread costs 5 ms, so pauses must be much further apart.
constexpr std::chrono::milliseconds between_pauses{100};

thread_local int hostings = 0;
thread_local std::exception_ptr thrown_later;
thread_local std::optional<PyGILState_STATE> gil_for_fork;

void ask_for_pauses(const std::stop_token& stop) {
  std::mutex mutex;
  std::condition_variable_any alarm;
  std::unique_lock lock(mutex);
  while (!alarm.wait_for(lock, stop, between_pauses, [&] { return stop.stop_requested(); }))
    tcu::detail::pause_is_wanted = true;
}

void handle_signals() {
  throw_what_was_put_off();
  in_python([] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  });
}

// A fork by Python itself has the GIL, and does all this on its own.
void before_fork() {
  if (hostings == 0 || PyGILState_Check() != 0) return;
  gil_for_fork = PyGILState_Ensure();
  PyOS_BeforeFork();
}

void after_fork(bool in_child) {
  if (!gil_for_fork) return;
  in_child ? PyOS_AfterFork_Child() : PyOS_AfterFork_Parent();
  if (in_child) turn_exceptions_into_text();
  PyGILState_Release(*std::exchange(gil_for_fork, std::nullopt));
}

/// Null unless that library is loaded. Then it may be NumPy's too, and each run sets its threads.
template <class Function>
Function* of_openblas(const char* name) {
  void* const library = dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_NOLOAD);
  if (library == nullptr) return nullptr;
  void* const function = dlsym(library, name);
  dlclose(library);
  return reinterpret_cast<Function*>(function);
}

}  // namespace

Hosting::Hosting() : clock_(ask_for_pauses), outer_(tcu::detail::set_on_pause(handle_signals)) {
  [[maybe_unused]] static const int once = pthread_atfork(
      before_fork, [] { after_fork(false); }, [] { after_fork(true); });
  if (auto* const get = of_openblas<int()>("openblas_get_num_threads")) blas_threads_ = get();
  thrown_later = nullptr;
  ++hostings;
}

Hosting::~Hosting() {
  --hostings;
  tcu::detail::set_on_pause(outer_);
  if (blas_threads_) of_openblas<void(int)>("openblas_set_num_threads")(*blas_threads_);
}

void put_off(std::exception_ptr exception) {
  thrown_later = std::move(exception);
  tcu::detail::pause_is_wanted = true;
}

void throw_what_was_put_off() {
  if (thrown_later) std::rethrow_exception(std::exchange(thrown_later, nullptr));
}

}  // namespace tandem::experiments::python
