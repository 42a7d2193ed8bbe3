#pragma once

#include <filesystem>

#include "sonde/problems/internal/districting.h"
#include "sonde/problems/internal/region_map.h"

namespace sonde::problems {

// Their names in the data manifest.
inline constexpr const char* kAtlantaBeatsFile = "atlanta/APD_BEAT_Jan2020_region_Feat.json";
inline constexpr const char* kAtlantaWorkloadFile = "atlanta/workload.csv";

// The 78 police beats, in kilometres and hours, with the workload of 2016. The base plan is that of the time.
struct Atlanta {
  // The beats' numbers since March 2019, rising. A beat's region is its position here.
  std::vector<int> beats;
  RegionMap map;
  Territory territory;
  Plan plan_of_2019;
};

// Throws InputError, naming the file, if one is not as published.
Atlanta ReadAtlanta(const std::filesystem::path& beats_file, const std::filesystem::path& workload_file);

}  // namespace sonde::problems
