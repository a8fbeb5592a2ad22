// Times 16 notes of an STK instrument, for `cargo xtask bench --peers`. Prints ns a frame.
#include <stk/Bowed.h>
#include <stk/Clarinet.h>
#include <stk/Flute.h>
#include <stk/Plucked.h>
#include <stk/Saxofony.h>

#include <cstdio>
#include <ctime>
#include <string>
#include <vector>

constexpr int kRateHz = 48000, kFrames = 2 * kRateHz, kVoices = 16;

template <class Instrument>
double ns_a_frame() {
  std::vector<double> sum(kFrames);
  const std::clock_t start = std::clock();
  for (int key = 60; key < 60 + kVoices; ++key) {
    Instrument voice(20.0);
    voice.noteOn(440 * std::exp2((key - 69) / 12.0), 0.8);
    for (double &sample : sum) sample += voice.tick();
  }
  const double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;
  return sum[kRateHz / 10] == 0 ? NAN : 1e9 * seconds / kFrames;
}

int main(int, char **words) {
  stk::Stk::setSampleRate(kRateHz);
  const std::string name = words[1];
  std::printf("%f\n", name == "Plucked"    ? ns_a_frame<stk::Plucked>()
                      : name == "Bowed"    ? ns_a_frame<stk::Bowed>()
                      : name == "Clarinet" ? ns_a_frame<stk::Clarinet>()
                      : name == "Flute"    ? ns_a_frame<stk::Flute>()
                                           : ns_a_frame<stk::Saxofony>());
}
