#include "settled.h"

#include "warp_choices.h"

namespace sonde::gp {

std::optional<Settled> Settled::Read(std::span<const double> stored, Index dimension) {
  const Index each = dimension + 5;
  const auto numbers = Vector::Map(stored.data(), std::ssize(stored));
  if ((numbers.size() != 1 + each && numbers.size() != 1 + 2 * each) || !numbers.allFinite())
    return std::nullopt;
  Settled settled = {numbers[0]};
  for (Index first = 1; first < numbers.size(); first += each) {
    const auto own = numbers.segment(first, each);
    if (own[0] < 0 || own[0] >= static_cast<double>(WarpForms().size()) ||
        own.tail(dimension + 2).minCoeff() <= 0)
      return std::nullopt;
    settled.models.push_back({.form = static_cast<std::size_t>(own[0]),
                              .hyperparameters = {.length_scales = own.tail(dimension),
                                                  .output_scale = own[3],
                                                  .noise_variance = own[4],
                                                  .mean = own[2]},
                              .log_evidence = own[1]});
  }
  return settled;
}

void Settled::AppendTo(std::vector<double>& stored) const {
  stored.push_back(size);
  for (const auto& [form, h, log_evidence] : models) {
    stored.insert(stored.end(),
                  {static_cast<double>(form), log_evidence, h.mean, h.output_scale, h.noise_variance});
    stored.insert(stored.end(), h.length_scales.begin(), h.length_scales.end());
  }
}

}  // namespace sonde::gp
