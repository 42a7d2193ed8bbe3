#include "child.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>
#include <sstream>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::microseconds kLongestPause = 20ms;
constexpr std::size_t kKeptErrorOutput = 16 << 10;

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) ThrowSystemError("cannot open a pipe to the command");
    from = Descriptor(ends[0]);
    to = Descriptor(ends[1]);
  }

  Descriptor from;
  Descriptor to;
};

// Keeps at least the last `kept` bytes. Closes the pipe at its end.
void ReadSome(Descriptor& pipe, std::string& text, std::size_t kept) {
  std::array<char, 1 << 16> buffer;
  const ssize_t count = read(pipe.number(), buffer.data(), buffer.size());
  if (count == 0) pipe.Close();
  if (count > 0) text.append(buffer.data(), count);
  if (text.size() > 2 * kept) text.erase(0, text.size() - kept);
}

bool IsProgram(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

[[noreturn]] void RefuseProgram(const std::string& program, std::string_view reason) {
  throw InputError(fmt::format("cannot start the command {}: {}", Quoted(program), reason));
}

}  // namespace

void CheckProgram(const std::string& program, const std::filesystem::path& folder) {
  std::error_code ignored;
  const bool is_in_folder = std::filesystem::exists(folder / program, ignored);
  if (program.find('/') != std::string::npos) {
    if (IsProgram(folder / program)) return;
    RefuseProgram(program, is_in_folder ? "it is not executable; use chmod +x, or put its interpreter first"
                                        : "there is no such file in " + folder.string());
  }
  const char* search_path = std::getenv("PATH");
  std::istringstream places(search_path != nullptr ? search_path : "/bin:/usr/bin");
  for (std::string place; std::getline(places, place, ':');) {
    if (IsProgram(folder / place / program)) return;
  }
  if (is_in_folder) RefuseProgram(program, "it is not on the PATH; write " + Quoted("./" + program));
  RefuseProgram(program, program.find(' ') == std::string::npos
                             ? "it is not on the PATH"
                             : "it is not on the PATH; give each argument as its own item of the list");
}

Child::Child(const std::vector<std::string>& arguments, const std::filesystem::path& folder) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments) pointers.push_back(const_cast<char*>(argument.c_str()));
  pointers.push_back(nullptr);
  Pipe input;
  Pipe output;
  Pipe error;
  Pipe failure;
  const pid_t parent = getpid();

  id_ = fork();
  if (id_ < 0) ThrowSystemError("cannot start the command " + Quoted(arguments[0]));
  if (id_ == 0) {
    // A session of its own also keeps the terminal's Ctrl-C, and its prompts, away from the program.
    if (setsid() >= 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
        dup2(input.from.number(), STDIN_FILENO) >= 0 && dup2(output.to.number(), STDOUT_FILENO) >= 0 &&
        dup2(error.to.number(), STDERR_FILENO) >= 0 && chdir(folder.c_str()) == 0) {
      execvp(pointers[0], pointers.data());
    }
    const int reason = errno;
    _exit(write(failure.to.number(), &reason, sizeof reason) > 0 ? 127 : 126);
  }

  failure.to.Close();
  std::string reported;
  while (failure.from.is_open()) ReadSome(failure.from, reported, sizeof(int));
  if (int reason = 0; reported.size() == sizeof reason) {
    Reap(/*wait=*/true);
    std::memcpy(&reason, reported.data(), sizeof reason);
    CheckProgram(arguments[0], folder);
    RefuseProgram(arguments[0], reason == ENOENT
                                    ? "the interpreter in its #! line does not exist (Windows line "
                                      "ends have this effect)"
                                    : std::generic_category().message(reason));
  }
  to_input_ = std::move(input.to);
  from_input_ = std::move(input.from);
  from_output_ = std::move(output.from);
  from_error_ = std::move(error.from);
  fcntl(to_input_.number(), F_SETFL, O_NONBLOCK);
}

void Child::Send(std::string_view text) {
  input_ += text;
  WriteInput();
}

bool Child::has_unread_input() const {
  int unread = 0;
  return !input_.empty() || (ioctl(from_input_.number(), FIONREAD, &unread) == 0 && unread > 0);
}

void Child::WriteInput() {
  const ssize_t count = input_.empty() ? 0 : write(to_input_.number(), input_.data(), input_.size());
  if (count > 0) input_.erase(0, count);
  if (input_.empty() && closes_input_) to_input_.Close();
}

bool Child::Transfer(std::chrono::microseconds patience) {
  WriteInput();
  std::array<pollfd, 3> pipes = {{{.fd = from_output_.number(), .events = POLLIN},
                                  {.fd = from_error_.number(), .events = POLLIN},
                                  {.fd = input_.empty() ? -1 : to_input_.number(), .events = POLLOUT}}};
  const timespec limit{.tv_nsec = std::chrono::nanoseconds(patience).count()};
  if (ppoll(pipes.data(), pipes.size(), &limit, nullptr) <= 0) return false;
  if (pipes[0].revents != 0) ReadSome(from_output_, output_, 2 * kLongestReply);
  if (pipes[1].revents != 0) ReadSome(from_error_, error_output_, kKeptErrorOutput);
  return true;
}

void Child::Exchange() {
  // Closed pipes announce the exit, which is then only a moment away.
  const bool is_leaving = !from_output_.is_open() && !from_error_.is_open();
  if (is_leaving) exit_patience_ = std::min(2 * exit_patience_, kLongestPause);
  Transfer(is_leaving ? exit_patience_ : kLongestPause);
  if (Reap(/*wait=*/false)) Drain();
}

void Child::Drain() {
  // Bounded, since a process that has left the group could go on printing for ever.
  constexpr int kMostReads = 64;
  for (int reads = 0; reads < kMostReads && Transfer(0us);) ++reads;
}

bool Child::Reap(bool wait) {
  if (has_ended()) return true;
  siginfo_t exit{};
  if (!wait && waitid(P_PID, id_, &exit, WEXITED | WNOHANG | WNOWAIT) == 0 && exit.si_pid == 0) return false;
  // Until the leader is reaped its id cannot be reused, so this reaches its own group and no other.
  kill(-id_, SIGKILL);
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
  status_ = status;
  return true;
}

void Child::End() {
  if (has_ended()) return;
  kill(-id_, SIGTERM);
  const auto deadline = std::chrono::steady_clock::now() + 1s;
  while (!has_ended() && std::chrono::steady_clock::now() < deadline) Exchange();
  Reap(/*wait=*/true);
}

std::string Child::HowItEnded() const {
  const int status = status_.value();
  if (WIFEXITED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  return fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

}  // namespace sonde::study
