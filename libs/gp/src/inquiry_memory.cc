#include "inquiry_memory.h"

#include <algorithm>

// The whole is stored as -1, `screened`, the lengths of `nominees` and `trusting`, and then those two and
// `wary`. `trusting` alone starts with a positive number.
namespace sonde::gp {

InquiryMemory InquiryMemory::Read(const std::vector<double>& stored, Index size) {
  if (stored.size() < 4 || stored[0] != -1) return {stored};
  const auto is_row = [&](double number) { return number >= 0 && number < static_cast<double>(size); };
  if (!(stored[2] >= 0 && stored[3] >= 0 && 4 + stored[2] + stored[3] <= static_cast<double>(stored.size())))
    return {};
  const auto nominees = stored.begin() + 4;
  const auto trusting = nominees + static_cast<Index>(stored[2]);
  const auto wary = trusting + static_cast<Index>(stored[3]);
  InquiryMemory memory = {{trusting, wary}, {wary, stored.end()}};
  if (!is_row(stored[1] - 1) || !std::all_of(nominees, trusting, is_row)) return memory;
  memory.screened = static_cast<Index>(stored[1]);
  for (auto row = nominees; row != trusting; ++row) memory.nominees.push_back(static_cast<Index>(*row));
  return memory;
}

std::vector<double> InquiryMemory::Write() const {
  if (wary.empty() && screened == 0) return trusting;
  std::vector<double> stored = {-1, static_cast<double>(screened), static_cast<double>(nominees.size()),
                                static_cast<double>(trusting.size())};
  for (const Index row : nominees) stored.push_back(static_cast<double>(row));
  for (const std::vector<double>* part : {&trusting, &wary})
    stored.insert(stored.end(), part->begin(), part->end());
  return stored;
}

}  // namespace sonde::gp
