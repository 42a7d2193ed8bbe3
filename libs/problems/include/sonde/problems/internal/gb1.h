#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace sonde::problems {

// The fitness of protein GB1's variants at four sites, relative to the wild type VDGV (Wu et al. 2016).
struct Gb1 {
  std::vector<std::string> variants;
  std::vector<double> fitness;
};

// From the zip archive that the FLIP benchmark publishes. Throws InputError if it is anything else.
Gb1 ReadGb1(const std::filesystem::path& archive);

}  // namespace sonde::problems
