#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "descriptor.h"

namespace sonde::study {

// A running program, in a process group of its own, with pipes for its three streams. Destroying it ends the
// group. Keep it on the thread that started it: if that thread dies, the program is killed.
class Child {
 public:
  // Throws InputError, naming the program, if it cannot be started.
  Child(const std::vector<std::string>& arguments, const std::filesystem::path& folder);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { End(); }

  // Both take effect as the program reads.
  void Send(std::string_view text);
  void CloseInput() { closes_input_ = true; }
  bool takes_input() const { return !closes_input_ && !has_ended(); }
  bool has_unread_input() const;

  // Moves data both ways and notices an exit. Returns as soon as output arrives, or after a short while.
  void Exchange();
  // Takes in what has already arrived.
  void Drain();

  // Asks the group to end, and after a second insists.
  void End();

  // What it has printed. Of a flood, only the end is kept.
  std::string& output() { return output_; }
  std::string& error_output() { return error_output_; }

  bool has_ended() const { return status_.has_value(); }
  bool has_succeeded() const { return status_ == 0; }
  // "exited with status 3", "was killed by signal 11 (Segmentation fault)".
  std::string HowItEnded() const;

 private:
  bool Transfer(std::chrono::microseconds patience);
  void WriteInput();
  bool Reap(bool wait);

  pid_t id_ = 0;
  Descriptor to_input_;
  // The program's own end. While we hold it too, writing raises no SIGPIPE and unread input can be seen.
  Descriptor from_input_;
  Descriptor from_output_;
  Descriptor from_error_;
  std::string input_;
  bool closes_input_ = false;
  std::string output_;
  std::string error_output_;
  std::chrono::microseconds exit_patience_{50};
  std::optional<int> status_;
};

// Throws the InputError that starting the program would, without starting it.
void CheckProgram(const std::string& program, const std::filesystem::path& folder);

}  // namespace sonde::study
