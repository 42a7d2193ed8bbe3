#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sonde {

struct ProcessResult {
  // The exit status, or 128 plus the number of the signal that ended the process.
  int status = 0;
  std::string output;
  std::string errors;
};

// Runs a program, looked for on the PATH, to its end, with `input` as its standard input. No shell sees the
// arguments. Throws std::system_error if the program cannot be started.
ProcessResult RunProcess(std::vector<std::string> arguments, std::string_view input = {});

}  // namespace sonde
