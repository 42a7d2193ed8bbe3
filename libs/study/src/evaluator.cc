#include "evaluator.h"

#include <fcntl.h>

#include <cstdlib>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reply.h"
#include "sonde/core/errors.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

class TemporaryFile {
 public:
  explicit TemporaryFile(std::string_view content)
      : path_(std::filesystem::absolute(std::filesystem::temp_directory_path() / "sonde-point-XXXXXX")) {
    const Descriptor file(mkostemp(path_.data(), O_CLOEXEC));
    if (!file.is_open() || write(file.number(), content.data(), content.size()) != std::ssize(content)) {
      ThrowSystemError("cannot write " + path_);
    }
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { unlink(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace

Evaluator::Evaluator(Command command, std::optional<double> timeout_in_seconds,
                     std::function<bool()> should_stop)
    : command_(std::move(command)),
      timeout_in_seconds_(timeout_in_seconds),
      should_stop_(std::move(should_stop)) {}

// A stream gets the end of its input, and a moment to leave by itself.
Evaluator::~Evaluator() {
  if (!child_) return;
  child_->CloseInput();
  const auto deadline = Clock::now() + std::chrono::seconds(1);
  while (!child_->has_ended() && Clock::now() < deadline) child_->Exchange();
}

Trial Evaluator::Evaluate(Trial trial) {
  start_ = Clock::now();
  Values inputs = trial.variables;
  inputs.insert(trial.notes.begin(), trial.notes.end());
  const std::string request = ToJson(inputs, command_.inputs) + '\n';
  const std::optional<std::string> reply = command_.protocol == Protocol::kStream ? AskStream(request)
                                           : command_.protocol == Protocol::kNomad
                                               ? RunWithFile(inputs)
                                               : RunOnce(command_.arguments, request);
  const bool has_crashed = reply && !has_replied_ && child_->has_ended() && !child_->has_succeeded();
  // What stops the run, such as a shutdown, may have reached the command first.
  if ((!reply || has_crashed) && should_stop_()) return trial;

  const std::string ending = child_->has_ended() ? child_->HowItEnded() : "replied";
  if (!reply) {
    trial.reason = fmt::format("the command timed out after {} s", *timeout_in_seconds_);
    if (command_.protocol == Protocol::kStream) trial.reason += "; a stream has to flush each reply";
  } else if (has_crashed) {
    const std::string_view line = LastLine(*reply);
    trial.reason =
        fmt::format("the command {}, having printed {}", ending, line.empty() ? "no result" : Quoted(line));
  } else {
    try {
      Command expected = command_;
      const Value* level = FindValue(trial, kLevelKey);
      if (level != nullptr && command_.level_outputs.contains(ToText(*level)))
        expected.outputs = command_.level_outputs.at(ToText(*level));
      trial.outputs = ParseReply(*reply, expected);
    } catch (const InputError& error) {
      trial.reason = fmt::format("the command {}; {}", ending, error.what());
    }
  }
  trial.state = trial.reason.empty() ? State::kDone : State::kFailed;
  if (trial.state == State::kFailed) trial.error_output = Printable(Trim(child_->error_output()));
  std::erase_if(trial.outputs, [&](const auto& output) { return inputs.contains(output.first); });
  return trial;
}

bool Evaluator::MayGoOn() {
  const std::chrono::duration<double> elapsed = Clock::now() - start_;
  if (!should_stop_() && (!timeout_in_seconds_ || elapsed.count() < *timeout_in_seconds_)) return true;
  child_->End();
  return false;
}

std::optional<std::string> Evaluator::RunOnce(const std::vector<std::string>& arguments,
                                              const std::string& input) {
  child_.emplace(arguments, command_.folder);
  child_->CloseInput();
  child_->Send(input);
  for (child_->Exchange(); !child_->has_ended(); child_->Exchange()) {
    if (!MayGoOn()) return std::nullopt;
  }
  return std::move(child_->output());
}

std::optional<std::string> Evaluator::RunWithFile(const Values& inputs) {
  std::vector<std::string> words;
  words.reserve(command_.inputs.size());
  for (const std::string& name : command_.inputs) words.push_back(ToText(inputs.at(name)));
  const TemporaryFile file(fmt::format("{}\n", fmt::join(words, " ")));
  std::vector<std::string> arguments = command_.arguments;
  arguments.push_back(file.path());
  return RunOnce(arguments, "");
}

std::optional<std::string> Evaluator::AskStream(const std::string& request) {
  if (std::exchange(has_replied_, false) && child_->takes_input()) {
    // Whatever it printed since its last reply must not pass for the next.
    child_->Drain();
    child_->output().clear();
    child_->error_output().clear();
    child_->Send(request);
    std::optional<std::string> reply = AwaitStream();
    // If it died before it read the request, this trial is not to blame.
    if (!reply || !child_->has_ended() || !child_->has_unread_input()) return reply;
  }
  child_.emplace(command_.arguments, command_.folder);
  child_->Send(request);
  return AwaitStream();
}

std::optional<std::string> Evaluator::AwaitStream() {
  // A line that is no reply, and then silence, may be chatter before long work or a wrong answer. Ending the
  // input settles it without harm: the program either replies or leaves, and is restarted for the next trial.
  constexpr std::chrono::seconds kLongestSilence(2);
  std::string chatter;
  std::optional<Clock::time_point> last_heard;  // Since it read the request.
  while (true) {
    child_->Exchange();
    std::string& output = child_->output();
    for (std::size_t end = 0; (end = output.find('\n')) != std::string::npos; output.erase(0, end + 1)) {
      const std::string_view line = LastLine(std::string_view(output).substr(0, end));
      if (LooksLikeReply(line, command_)) {
        has_replied_ = true;
        return std::string(line);
      }
      if (!line.empty()) chatter = line;
      last_heard = Clock::now();
    }
    if (output.size() > kLongestReply || child_->has_ended()) return chatter + '\n' + output;
    if (child_->has_unread_input()) {
      last_heard.reset();
    } else if (last_heard && Clock::now() - *last_heard > kLongestSilence) {
      child_->CloseInput();
    }
    if (!MayGoOn()) return std::nullopt;
  }
}

}  // namespace sonde::study
