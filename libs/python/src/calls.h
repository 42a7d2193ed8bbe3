#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <exception>
#include <type_traits>
#include <utility>

// Calls from Python into a study, and from there back into Python.
namespace sonde::python {

// One call into a study, on this thread. A callback that must not throw leaves its exception here, as does a
// signal handler. That stops the work, and is raised when the call ends.
class Call {
 public:
  // Needs the interpreter lock.
  Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call();

  // Runs Python's signal handlers if they are due, and says whether this thread's call has an exception to
  // raise.
  static bool ShouldStop();
  // Keeps the exception that is being handled for this thread's call. Throws it on if the thread has none.
  static void Defer();
  void RaiseDeferred() const;

 private:
  Call* outer_;
  bool handles_signals_;
  std::chrono::steady_clock::time_point next_check_;
  std::exception_ptr deferred_;
};

// Does the work while other Python threads run. It must not touch a Python object without taking the lock.
template <typename Work>
auto WithoutInterpreter(const Work& work) {
  const Call call;
  try {
    const auto release_and_work = [&] {
      const nanobind::gil_scoped_release release;
      return work();
    };
    if constexpr (std::is_void_v<std::invoke_result_t<Work>>) {
      release_and_work();
      call.RaiseDeferred();
    } else {
      auto result = release_and_work();
      call.RaiseDeferred();
      return result;
    }
  } catch (const std::exception&) {
    call.RaiseDeferred();
    throw;
  }
}

// Calls a Python function that only reports, from any thread, and defers what it raises.
template <typename... Arguments>
void Notify(nanobind::handle function, const Arguments&... arguments) {
  const nanobind::gil_scoped_acquire acquire;
  try {
    function(arguments...);
  } catch (const nanobind::python_error&) {
    Call::Defer();
  }
}

}  // namespace sonde::python
