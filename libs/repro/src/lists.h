#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace sonde::repro {

inline bool Contains(const std::vector<std::string>& list, const std::string& text) {
  return std::ranges::find(list, text) != list.end();
}

// Passes over empty text.
inline void AddOnce(std::vector<std::string>& list, const std::string& text) {
  if (!text.empty() && !Contains(list, text)) list.push_back(text);
}

}  // namespace sonde::repro
