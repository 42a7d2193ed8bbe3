#include "sonde/core/internal/process.h"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace sonde {
namespace {

// Stands in for a pipe. It never fills up, so neither side can block the other.
class MemoryFile {
 public:
  MemoryFile() { Check(descriptor_); }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }

  void Write(std::string_view content) const {
    for (std::size_t done = 0; done < content.size();) {
      done += Check(pwrite(descriptor_, &content[done], content.size() - done, static_cast<off_t>(done)));
    }
  }

  std::string Read() const {
    std::string content;
    std::array<char, 1 << 16> buffer{};
    while (const auto count = Check(pread(descriptor_, buffer.data(), buffer.size(), std::ssize(content)))) {
      content.append(buffer.data(), count);
    }
    return content;
  }

 private:
  static std::size_t Check(ssize_t result) {
    if (result < 0) throw std::system_error(errno, std::generic_category(), "cannot use a file in memory");
    return static_cast<std::size_t>(result);
  }

  int descriptor_ = memfd_create("sonde", MFD_CLOEXEC);
};

}  // namespace

ProcessResult RunProcess(std::vector<std::string> arguments, std::string_view input) {
  const std::string failure = "cannot run " + arguments.at(0);
  std::vector<char*> pointers(arguments.size() + 1, nullptr);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();

  const std::array<MemoryFile, 3> streams;
  streams[STDIN_FILENO].Write(input);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), i);
  pid_t child = 0;
  const int reason = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (reason != 0) throw std::system_error(reason, std::generic_category(), failure);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), failure);
  }
  return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          .output = streams[STDOUT_FILENO].Read(),
          .errors = streams[STDERR_FILENO].Read()};
}

}  // namespace sonde
