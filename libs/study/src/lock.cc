#include "lock.h"

#include <fcntl.h>

namespace sonde::study {

Lock Lock::Wait(const std::filesystem::path& folder, std::int64_t number) {
  return Take(folder, number, F_OFD_SETLKW).value();
}

std::optional<Lock> Lock::Try(const std::filesystem::path& folder, std::int64_t number) {
  return Take(folder, number, F_OFD_SETLK);
}

// Each lock is a byte of an empty file. The database will not do: closing it would drop SQLite's own locks.
std::optional<Lock> Lock::Take(const std::filesystem::path& folder, std::int64_t number, int operation) {
  const std::filesystem::path path = folder / ".study.lock";
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  if (!file.is_open()) ThrowSystemError("cannot write " + path.string());
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = number, .l_len = 1};
  while (fcntl(file.number(), operation, &range) != 0) {
    if (errno == EAGAIN || errno == EACCES) return std::nullopt;
    if (errno != EINTR) ThrowSystemError("cannot lock " + path.string());
  }
  return Lock(std::move(file));
}

}  // namespace sonde::study
