#include "sonde/study/internal/computation.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace sonde::study {
namespace {

// Unset if the variable is unset or empty, and 0 if it holds no number above 0.
std::optional<int> CountInEnvironment(const char* name) {
  const char* found = std::getenv(name);
  const std::string_view text = found != nullptr ? found : "";
  if (text.empty()) return std::nullopt;
  int count = 0;
  const bool is_whole =
      std::from_chars(text.data(), text.data() + text.size(), count).ptr == text.data() + text.size();
  return is_whole ? std::max(count, 0) : 0;
}

}  // namespace

int ThreadsForOneComputation() {
  // The largest matrices are cut into about this many strips.
  constexpr int kMostUseful = 8;
  static const int available = AvailableThreads();
  const std::optional<int> own = CountInEnvironment("SONDE_THREADS");
  if (own == 0) throw InputError("SONDE_THREADS must be a whole number above 0");
  const int general = CountInEnvironment("OMP_NUM_THREADS").value_or(0);
  return std::min(available, own.value_or(general > 0 ? general : kMostUseful));
}

}  // namespace sonde::study
