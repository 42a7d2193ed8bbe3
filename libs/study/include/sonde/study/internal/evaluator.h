#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "sonde/study/internal/command.h"
#include "sonde/study/trial.h"

namespace sonde::study {

// Evaluates one trial after another. Keep it on one thread.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  // The trial as done or failed, or still pending if it had to stop, with what it had printed as its
  // reason. Throws InputError if no trial could be
  // evaluated, as when a command cannot be started.
  virtual Trial Evaluate(Trial trial) = 0;
  // Called once its last trial is stored. It may still retract some.
  virtual void Conclude() {}
};

// When an evaluation is cut short, and who hears of it.
struct Supervision {
  std::optional<double> timeout_in_seconds;
  std::function<bool()> should_stop = [] { return false; };
  // Receives what the user should know about the command.
  std::function<void(const std::string&)> remark = [](const std::string& /*remark*/) {};
  // Fails trials that were stored as done, because their results have turned out to be unsure.
  std::function<void(const std::vector<std::int64_t>& trials, const std::string& reason)> retract =
      [](const auto& /*trials*/, const auto& /*reason*/) {};
};

class Launcher {
 public:
  virtual ~Launcher() = default;

  // Throws the InputError that starting the command would, without starting it. Returns the inputs that the
  // command would never get.
  virtual std::vector<std::string> Check(const Command& command) const = 0;
  virtual std::unique_ptr<Evaluator> Start(const Command& command, const Supervision& supervision) const = 0;
};

}  // namespace sonde::study
