#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "child.h"
#include "sonde/study/internal/command.h"
#include "sonde/study/internal/trial.h"

namespace sonde::study {

// Runs the user's command on one trial after another. Keep it on one thread.
class Evaluator {
 public:
  Evaluator(Command command, std::optional<double> timeout_in_seconds, std::function<bool()> should_stop);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  ~Evaluator();

  // The trial as done or failed, or still pending if it had to stop. Throws InputError if the command cannot
  // be started.
  Trial Evaluate(Trial trial);

 private:
  using Clock = std::chrono::steady_clock;

  // Each gives what the command printed in reply, or nothing if it was cut short.
  std::optional<std::string> RunOnce(const std::vector<std::string>& arguments, const std::string& input);
  std::optional<std::string> RunWithFile(const Values& inputs);
  std::optional<std::string> AskStream(const std::string& request);
  std::optional<std::string> AwaitStream();

  // False, with the child ended, once the time is up or the run is stopping.
  bool MayGoOn();

  Command command_;
  std::optional<double> timeout_in_seconds_;
  std::function<bool()> should_stop_;
  std::optional<Child> child_;
  Clock::time_point start_;
  // Whether a stream answered the last request with a whole line.
  bool has_replied_ = false;
};

}  // namespace sonde::study
