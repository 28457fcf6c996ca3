// The sweia sweep as careful scalar C++: one path at a time, Milstein steps, ziggurat normals, no statistics.
// Usage: sweia CELLS PATHS STEPS. Prints the mean infected total at the end, and the seconds that the sweep took.
#include <array>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <numbers>
#include <string>

namespace {

// Blackman and Vigna's xoshiro256++.
class Xoshiro {
   public:
    explicit Xoshiro(std::uint64_t seed) : s0(seed * 0x243f6a8885a308d3) {}

    std::uint64_t next() {
        const std::uint64_t word = std::rotl(s0 + s3, 23) + s0, shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = std::rotl(s3, 45);
        return word;
    }

    double open_unit() { return (static_cast<double>(next() >> 12) + 0.5) / (1ULL << 52); }

   private:
    std::uint64_t s0, s1 = 0x13198a2e03707344, s2 = 0xa4093822299f31d0, s3 = 0x082efa98ec4e6c89;
};

// Marsaglia and Tsang's ziggurat. With 1,024 strips of equal area, 99.6% of draws cost one word and one product.
class Ziggurat {
   public:
    Ziggurat() {
        double low = 3, high = 5;
        for (int halving = 0; halving < 60; halving++) {
            const double middle = (low + high) / 2;
            (stack_strips(middle) ? high : low) = middle;
        }
        stack_strips(high);
    }

    double draw(Xoshiro& random) const {
        const std::uint64_t word = random.next();
        const unsigned strip = word % strips;
        const double x = static_cast<double>(static_cast<std::int64_t>(word) >> 10) * 0x1p-53 * width[strip];
        if (std::abs(x) < width[strip + 1]) [[likely]]
            return x;
        return settle(x, strip);
    }

   private:
    static constexpr int strips = 1024;
    std::array<double, strips + 1> width{}, floor{};
    mutable Xoshiro spare{2};

    static double bell(double x) { return std::exp(-x * x / 2); }

    // Builds the strips above a base that ends at r, and tells whether they stay under the peak.
    bool stack_strips(double r) {
        const double area = r * bell(r) + std::sqrt(std::numbers::pi / 2) * std::erfc(r / std::numbers::sqrt2);
        width[0] = area / bell(r);
        width[1] = r;
        floor[1] = bell(r);
        for (int strip = 1; strip < strips; strip++) {
            floor[strip + 1] = floor[strip] + area / width[strip];
            if (floor[strip + 1] > 1) return false;
            width[strip + 1] = std::sqrt(-2 * std::log(floor[strip + 1]));
        }
        return true;
    }

    // The rare draws have a generator of their own, so that the main one can stay in registers.
    [[gnu::noinline]] double settle(double x, unsigned strip) const {
        if (strip == 0) return std::copysign(tail(spare), x);
        return std::lerp(floor[strip], floor[strip + 1], spare.open_unit()) < bell(x) ? x : draw(spare);
    }

    double tail(Xoshiro& random) const {
        while (true) {
            const double excess = -std::log(random.open_unit()) / width[1];
            if (random.open_unit() < bell(excess)) return width[1] + excess;
        }
    }
};

constexpr double dt = 0.01, sqrt_dt = 0.1;

// What a Milstein step multiplies x by for the noise s*x dB, given a standard normal z.
double noise_factor(double s, double z) { return 1 - s * s * dt / 2 + z * (s * sqrt_dt + z * (s * s * dt / 2)); }

double infected_at_end(double beta3, long steps, const Ziggurat& normal, Xoshiro& random) {
    constexpr double lambda = 1, mu = 0.1, beta1 = 0.01, beta2 = 0.02, rho = 0.4, sigma = 0.3, gamma = 0.2, alpha = 0.1;
    double s = 1.4, w = 0.9, e = 0.5, i = 0.5, a = 0.5;
    for (long step = 0; step < steps; step++) {
        const double infections = s * (beta1 * dt * w + beta2 * dt * e + beta3 * dt * i);
        a = a * (noise_factor(0.2, normal.draw(random)) - mu * dt) + gamma * dt * i;
        i = i * (noise_factor(0.2, normal.draw(random)) - (mu + alpha + gamma) * dt) + sigma * dt * e;
        e = e * (noise_factor(0.2, normal.draw(random)) - (mu + sigma) * dt) + rho * dt * w;
        w = w * (noise_factor(0.2, normal.draw(random)) - (mu + rho) * dt) + infections;
        s = s * (noise_factor(0.05, normal.draw(random)) - mu * dt) + lambda * dt - infections;
    }
    // Nothing else reads a, and the compiler would leave it out.
    return a < 0 ? NAN : w + e + i;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 4) {
        std::fputs("Usage: sweia CELLS PATHS STEPS\n", stderr);
        return 2;
    }
    const long cells = std::stol(arguments[1]), paths = std::stol(arguments[2]), steps = std::stol(arguments[3]);
    const Ziggurat normal;
    Xoshiro random{1};
    double sum = 0;
    const auto began = std::chrono::steady_clock::now();
    for (long cell = 0; cell < cells; cell++)
        for (long path = 0; path < paths; path++)
            sum += infected_at_end(std::lerp(0.05, 0.1, cell / (cells - 1.0)), steps, normal, random);
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
    std::printf("%f %f\n", sum / (cells * paths), took.count());
}
