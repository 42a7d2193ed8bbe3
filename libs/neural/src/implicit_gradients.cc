#include "sonde/neural/internal/implicit_gradients.h"

#include "backend.h"
#include "sonde/core/internal/vector_math.h"

namespace sonde::neural {
namespace {

class Autograd final : public bljes::ImplicitGradients {
 public:
  Matrix ReplyJacobian(const gp::Path& path, double sign, const Vector& point,
                       const bljes::Movable& movable) const override {
    const gp::PathFormula formula = path.Formula();
    Matrix jacobian(std::ssize(movable.follower), std::ssize(movable.leader));
    LoadBackend().reply_jacobian({.origin = Entries(formula.origin),
                                  .inverse_lengths = Entries(formula.inverse_lengths),
                                  .frequencies = Entries(formula.frequencies),
                                  .phases = Entries(formula.phases),
                                  .amplitudes = Entries(formula.amplitudes),
                                  .centers = Entries(formula.centers),
                                  .weights = Entries(formula.weights),
                                  .is_matern = formula.kernel == gp::Kernel::kMatern52,
                                  .sign = sign,
                                  .flat = kFlat,
                                  .point = Entries(point),
                                  .leader = movable.leader,
                                  .follower = movable.follower},
                                 Entries(jacobian));
    return jacobian;
  }
};

}  // namespace

std::shared_ptr<const bljes::ImplicitGradients> MakeImplicitGradients() {
  RequireTorch();
  return std::make_shared<Autograd>();
}

}  // namespace sonde::neural
