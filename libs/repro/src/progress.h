#pragma once

#include <chrono>
#include <string>

namespace sonde::repro {

// "12 s", "3.5 min" or "2.1 h".
std::string FormatDuration(double seconds);

// Tells standard error how far a run has come: in place on a terminal, and otherwise in a line now and then.
class Progress {
 public:
  // `expected_seconds` is the predicted CPU time of all the trials.
  Progress(std::size_t trials, double expected_seconds, int threads);

  // One more trial, which was predicted to take `expected_seconds`, has taken `wall_seconds`.
  void Advance(double expected_seconds, double wall_seconds);

  // Makes room for other output.
  void Clear() const;

  // The predictions, corrected by how they have fared so far.
  double SecondsLeft() const;

 private:
  std::size_t trials_;
  double expected_seconds_;
  int threads_;
  bool is_terminal_;
  std::size_t done_ = 0;
  double expected_of_done_ = 0;
  double wall_of_done_ = 0;
  std::chrono::steady_clock::time_point last_line_ = std::chrono::steady_clock::now();
};

}  // namespace sonde::repro
