#include "storage/locks.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

namespace sonde::study {
namespace {

// The lock files that this process has open. A forked child, such as a worker of a process pool, closes its
// copies, since it would otherwise hold the locks for as long as it lives.
class LockFiles {
 public:
  // Never destroyed, since a thread may still hold a lock while the program ends.
  static LockFiles& OfProcess() {
    static auto* const files = new LockFiles();
    return *files;
  }

  Descriptor Open(const std::filesystem::path& path) {
    const std::scoped_lock guard(mutex_);
    Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
    if (!file.is_open()) ThrowSystemError("cannot write " + path.string());
    numbers_.insert(file.number());
    return file;
  }

  void Close(Descriptor& file) {
    const std::scoped_lock guard(mutex_);
    numbers_.erase(file.number());
    file.Close();
  }

 private:
  LockFiles() {
    pthread_atfork([] { OfProcess().mutex_.lock(); }, [] { OfProcess().mutex_.unlock(); },
                   [] {
                     for (const int number : OfProcess().numbers_) close(number);
                     OfProcess().numbers_.clear();
                     OfProcess().mutex_.unlock();
                   });
  }

  std::mutex mutex_;
  std::set<int> numbers_;
};

}  // namespace

void Locks::Release::operator()(Locks* locks) {
  if (file.is_open()) LockFiles::OfProcess().Close(file);
  const std::scoped_lock guard(locks->mutex_);
  locks->held_.erase(number);
  locks->released_.notify_all();
}

Locks::Lock Locks::Take(std::int64_t number, bool waits) {
  const auto none = [] { return Lock(nullptr, Release{0, Descriptor()}); };
  {
    std::unique_lock guard(mutex_);
    if (waits) released_.wait(guard, [&] { return !held_.contains(number); });
    if (!held_.insert(number).second) return none();
  }
  Lock lock(this, Release{number, Descriptor()});
  if (!folder_) return lock;

  // Each lock is a byte of an empty file. The database will not do: closing it would drop SQLite's own locks.
  const std::filesystem::path path = *folder_ / ".study.lock";
  Descriptor& file = lock.get_deleter().file;
  file = LockFiles::OfProcess().Open(path);
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = number, .l_len = 1};
  Waiting waiting(hooks_, [&] {
    return number == kAsking ? "another process that is choosing points for this study"
                             : "another process that holds trial " + std::to_string(number);
  });
  while (fcntl(file.number(), F_OFD_SETLK, &range) != 0) {
    if (errno != EAGAIN && errno != EACCES && errno != EINTR)
      ThrowSystemError("cannot lock " + path.string());
    if (!waits) return none();
    waiting.Pause();
  }
  return lock;
}

}  // namespace sonde::study
