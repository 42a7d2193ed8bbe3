#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "sonde/core/internal/process.h"
#include "sonde/study/internal/evaluator.h"

namespace sonde::commands {

// Runs the user's command on one trial after another. A subclass speaks one protocol.
class CommandEvaluator : public study::Evaluator {
 public:
  CommandEvaluator(study::Command command, study::Supervision supervision)
      : command_(std::move(command)), supervision_(std::move(supervision)) {}

  study::Trial Evaluate(study::Trial trial) final;

 protected:
  using Clock = std::chrono::steady_clock;

  struct Reply {
    std::string printed;
    std::string error_output;
    // Such as "exited with status 3". Empty if the command is still running, or was cut short.
    std::string ending;
    bool has_crashed = false;
    bool was_cut_short = false;
    // Ends the reason if the trial fails.
    std::string advice;
    // What the trial keeps even if it fails.
    study::Values kept_outputs;
  };

  // `inputs` are the trial's variables and notes.
  virtual Reply Request(const study::Trial& trial, const study::Values& inputs) = 0;
  // The outputs in the last reply. `expected` has those that the trial needs. Throws InputError.
  virtual study::Values ReadOutputs(const Reply& reply, const study::Command& expected);

  // Runs the process to its end, or until it is cut short.
  Reply Finish(Process& process, const std::string& input) const;
  // Ends the process, and takes what it has printed.
  static Reply ReplyOf(Process& process, bool was_cut_short);
  // False once the time is up or the run is stopping.
  bool MayGoOn() const;
  // Starts the time limit anew.
  void ResetClock() { start_ = Clock::now(); }

  // The line of JSON that the protocols json and stream send.
  std::string RequestLine(const study::Values& inputs) const;
  const study::Command& command() const { return command_; }
  const study::Supervision& supervision() const { return supervision_; }
  // Makes only the first remark of each kind.
  void RemarkOnce(char kind, const std::string& remark);

 private:
  std::string DescribePrinted(const std::string& printed) const;

  study::Command command_;
  study::Supervision supervision_;
  Clock::time_point start_;
  std::string remarked_;
};

// One for each protocol. The last throws as CheckTemplates does.
std::unique_ptr<study::Evaluator> MakeJsonEvaluator(const study::Command& command,
                                                    const study::Supervision& supervision);
std::unique_ptr<study::Evaluator> MakeStreamEvaluator(const study::Command& command,
                                                      const study::Supervision& supervision);
std::unique_ptr<study::Evaluator> MakeNomadEvaluator(const study::Command& command,
                                                     const study::Supervision& supervision);
std::unique_ptr<study::Evaluator> MakeTemplateEvaluator(const study::Command& command,
                                                        const study::Supervision& supervision);

// Throws InputError for a template, a name in one, a pattern or a program that will not do. Returns the
// inputs that no template or argument names.
std::vector<std::string> CheckTemplates(const study::Command& command);

}  // namespace sonde::commands
