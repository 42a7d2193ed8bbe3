#include "sonde/problems/internal/atlanta.h"

#include <cmath>
#include <numbers>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "rows.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"

namespace sonde::problems {
namespace {

constexpr std::size_t kBeatCount = 78;
constexpr int kAirport = 50;  // Outside the six zones.

// Assumed, since no public figures were found.
constexpr double kCallsServedPerHour = 2;
constexpr double kKilometersPerHour = 30;

// A beat's zone is its first digit. In March 2019 four beats changed zone, and with it their number.
int NumberBefore2019(int beat) {
  static const std::map<int, int> renamed = {{103, 203}, {506, 103}, {614, 506}, {613, 213}};
  return renamed.contains(beat) ? renamed.at(beat) : beat;
}

// TopoJSON stores each stretch of border once, as whole-numbered steps in longitude and latitude.
std::vector<Matrix> ReadArcs(const nlohmann::json& topology) {
  const Eigen::Array2d center(-84.42, 33.76);
  const Eigen::Array2d kilometers_per_degree(111.320 * std::cos(center.y() * std::numbers::pi / 180),
                                             110.574);
  const auto pair = [](const nlohmann::json& list) {
    return Eigen::Array2d(list.at(0).get<double>(), list.at(1).get<double>());
  };
  const Eigen::Array2d scale = pair(topology.at("transform").at("scale"));
  const Eigen::Array2d origin = pair(topology.at("transform").at("translate"));
  std::vector<Matrix> arcs;
  for (const nlohmann::json& steps : topology.at("arcs")) {
    Matrix& arc = arcs.emplace_back(steps.size(), 2);
    Eigen::Array2d place = Eigen::Array2d::Zero();
    for (Index i = 0; i < arc.rows(); ++i) {
      place += pair(steps.at(i));
      arc.row(i) = (origin + scale * place - center) * kilometers_per_degree;
    }
  }
  return arcs;
}

// Each arc starts where the last one ended. ~i stands for arc i backwards.
Matrix JoinArcs(const nlohmann::json& ring, const std::vector<Matrix>& arcs) {
  Matrix corners(1, 2);
  for (const int number : ring) {
    const Matrix& arc = arcs.at(number < 0 ? ~number : number);
    corners.conservativeResize(corners.rows() + arc.rows() - 1, 2);
    corners.bottomRows(arc.rows()) = number < 0 ? arc.colwise().reverse() : arc;
  }
  return corners;
}

std::map<int, std::vector<Matrix>> ReadBeatShapes(const std::filesystem::path& path) try {
  const auto topology = nlohmann::json::parse(ReadFile(path));
  const std::vector<Matrix> arcs = ReadArcs(topology);
  std::map<int, std::vector<Matrix>> shapes;
  for (const nlohmann::json& shape : topology.at("objects").front().at("geometries")) {
    const nlohmann::json& parts = shape.at("arcs");
    for (const nlohmann::json& rings : shape.at("type") == "Polygon" ? nlohmann::json::array({parts}) : parts)
      shapes[shape.at("properties").at("BEAT").get<int>()].push_back(JoinArcs(rings.at(0), arcs));
  }
  shapes.erase(kAirport);
  if (shapes.size() != kBeatCount)
    throw InputError(fmt::format("{}: need {} beats, got {}", path.string(), kBeatCount, shapes.size()));
  return shapes;
} catch (const nlohmann::json::exception& error) {
  throw InputError(fmt::format("{} is not the TopoJSON of the beats: {}", path.string(), error.what()));
}

// The file has the seconds that units spent on calls, by year and by the numbers before 2019.
Vector ReadMeanBusyUnits(const std::filesystem::path& path, const std::vector<int>& beats) {
  constexpr double kSecondsIn2016 = 366 * 86400;
  const std::string text = ReadFile(path);
  RowReader rows(path.string(), text);
  rows.Next();
  const std::size_t beat = rows.Find("beat");
  const std::size_t year = rows.Find("year");
  const std::size_t workload = rows.Find("workload");
  std::map<int, double> seconds;
  while (rows.Next()) {
    if (rows.Number(year) == 16) seconds[static_cast<int>(rows.Number(beat))] = rows.Number(workload);
  }
  Vector busy(beats.size());
  for (Index region = 0; region < busy.size(); ++region) {
    // The file lacks beat 101, for which its authors take the figure of 102.
    const int number = beats[region] == 101 ? 102 : NumberBefore2019(beats[region]);
    if (!seconds.contains(number))
      throw InputError(fmt::format("{} has no workload for beat {} in 2016", path.string(), number));
    busy[region] = seconds[number] / kSecondsIn2016;
  }
  return busy;
}

// To four decimals, so that the order of two nearly equal distances does not depend on the processor.
double Rounded(double value) { return std::round(value * 1e4) / 1e4; }

Matrix HoursBetween(const Matrix& centroids, const Vector& areas) {
  Matrix kilometers(areas.size(), areas.size());
  for (Index a = 0; a < areas.size(); ++a) {
    kilometers.col(a) = (centroids.rowwise() - centroids.row(a)).cwiseAbs().rowwise().sum();
    kilometers(a, a) = std::sqrt(Rounded(areas[a])) / 2;
  }
  return kilometers / kKilometersPerHour;
}

}  // namespace

Atlanta ReadAtlanta(const std::filesystem::path& beats_file, const std::filesystem::path& workload_file) {
  // In kilometres. Beats that meet only at a corner are not neighbours.
  constexpr double kDrawingTolerance = 0.005;
  constexpr double kShortestBorder = 0.04;
  std::vector<int> beats;
  std::vector<Outline> outlines;
  for (auto& [beat, parts] : ReadBeatShapes(beats_file)) {
    for (Matrix& corners : parts) outlines.push_back({static_cast<int>(beats.size()), std::move(corners)});
    beats.push_back(beat);
  }
  Atlanta atlanta = {beats, RegionMap(std::move(outlines), kDrawingTolerance)};
  Territory& territory = atlanta.territory;
  territory.centroids = atlanta.map.centroids.unaryExpr(&Rounded);
  territory.demand = {kCallsServedPerHour * ReadMeanBusyUnits(workload_file, beats), kCallsServedPerHour,
                      HoursBetween(territory.centroids, atlanta.map.areas)};
  territory.neighbors = atlanta.map.Neighbors(kShortestBorder);
  territory.local_rules = LocalRules();
  for (const int beat : beats) {
    territory.base_plan.push_back(NumberBefore2019(beat) / 100 - 1);
    atlanta.plan_of_2019.push_back(beat / 100 - 1);
  }
  return atlanta;
}

}  // namespace sonde::problems
