#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <thread>

#include "evaluator.h"

namespace sonde::study {

// Leaves a suggestion unfinished because the run is stopping.
class Interruption : public std::runtime_error {
 public:
  Interruption() : std::runtime_error("interrupted") {}
};

// The user's feasibility_command. Threads may take turns with it.
class FeasibilityCheck {
 public:
  FeasibilityCheck(Command command, std::function<void(const std::string&)> remark,
                   std::optional<double> timeout_in_seconds, std::function<bool()> should_stop)
      : command_(std::move(command)),
        remark_(std::move(remark)),
        timeout_in_seconds_(timeout_in_seconds),
        should_stop_(std::move(should_stop)) {}

  // A command that fails leaves the point unproven, which is remarked on. Throws InputError if it cannot be
  // started or keeps failing, and Interruption if it had to stop.
  bool Accepts(const Values& variables);

  void ThrowIfStopping() const {
    if (should_stop_()) throw Interruption();
  }

 private:
  Command command_;
  std::function<void(const std::string&)> remark_;
  std::optional<double> timeout_in_seconds_;
  std::function<bool()> should_stop_;
  // A child has to stay with the thread that started it.
  std::map<std::thread::id, Evaluator> evaluators_;
  int failures_in_a_row_ = 0;
};

}  // namespace sonde::study
