#include "calls.h"

#include <sys/syscall.h>
#include <unistd.h>

namespace sonde::python {
namespace {

// Taking the interpreter lock from a busy thread costs 5 ms, so this bounds the loss to a tenth.
constexpr std::chrono::milliseconds kTimeBetweenChecks(50);

thread_local Call* newest_call = nullptr;

// Python runs signal handlers only there.
bool IsMainThread() { return syscall(SYS_gettid) == getpid(); }

}  // namespace

Call::Call()
    : outer_(std::exchange(newest_call, this)),
      handles_signals_(IsMainThread()),
      next_check_(std::chrono::steady_clock::now() + kTimeBetweenChecks) {}

Call::~Call() { newest_call = outer_; }

bool Call::ShouldStop() {
  Call* call = newest_call;
  if (call == nullptr) return false;
  if (call->handles_signals_ && !call->deferred_ && std::chrono::steady_clock::now() >= call->next_check_) {
    const nanobind::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) call->deferred_ = std::make_exception_ptr(nanobind::python_error());
    call->next_check_ = std::chrono::steady_clock::now() + kTimeBetweenChecks;
  }
  return call->deferred_ != nullptr;
}

void Call::Defer() {
  if (newest_call == nullptr) throw;
  if (!newest_call->deferred_) newest_call->deferred_ = std::current_exception();
}

void Call::RaiseDeferred() const {
  if (deferred_) std::rethrow_exception(deferred_);
}

}  // namespace sonde::python
