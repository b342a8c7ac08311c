package sensor

import (
	"cmp"
	"math"
	"time"

	"github.com/vsubdev/vsubdev/devices"
)

// imaging holds the settings that show only in the frames.
type imaging struct {
	Scene           devices.Path `yaml:"scene" doc:"A picture or a video that the sensor sees in place of the chart."`
	BlackLevel      uint16       `yaml:"black_level" doc:"The code of darkness in raw formats, scaled to 16 bits: 4096 is 64 at 10 bits."`
	NominalExposure uint32       `yaml:"nominal_exposure" doc:"The exposure, in lines of the default format, that takes the scene's white to full scale at the default gains; the default is that of the control."`
	GainModel       *gainModel   `yaml:"gain_model" doc:"The factor that a value x of the analogue gain stands for; the default is proportional to x."`
	Delays          delays       `yaml:"delays" doc:"A control that is set during frame N shows in frame N plus its delay."`
	colours
}

// gainModel has the two forms of MIPI CCS, and that of coarse and fine gain.
type gainModel struct {
	M0       float64 `yaml:"m0" doc:"The gain is (m0 x + c0) / (m1 x + c1)."`
	C0       float64 `yaml:"c0" doc:"See m0."`
	M1       float64 `yaml:"m1" doc:"See m0."`
	C1       float64 `yaml:"c1" doc:"See m0."`
	StepDB   float64 `yaml:"step_db" doc:"In place of the others: the gain is x times this many decibels."`
	FineBits uint8   `yaml:"fine_bits" doc:"In place of the others: this many low bits of x are a fraction that is added to 1, and each step of the rest doubles that."`
}

type delays struct {
	Exposure *uint8 `yaml:"exposure" doc:"Of the exposure, in frames; the default is 2."`
	Gain     *uint8 `yaml:"gain" doc:"Of the analogue and digital gain; the default is 1."`
	Blanking *uint8 `yaml:"blanking" doc:"Of the horizontal and vertical blanking; the default is 2."`
}

func (g *gainModel) factor(value int64) float64 {
	x := float64(value)
	if g.FineBits != 0 {
		coarse, fine := math.Modf(math.Ldexp(x, -int(g.FineBits)))
		return math.Exp2(coarse) * (1 + fine)
	}
	if g.StepDB != 0 {
		return math.Pow(10, x*g.StepDB/20)
	}
	return (g.M0*x + g.C0) / (g.M1*x + g.C1)
}

func (g *gainModel) check() error {
	switch {
	case g.StepDB != 0 && *g != gainModel{StepDB: g.StepDB}, g.FineBits != 0 && *g != gainModel{FineBits: g.FineBits}:
		return devices.BadSetting("gain_model", "give either step_db, or fine_bits, or m0, c0, m1 and c1")
	case g.StepDB == 0 && g.FineBits == 0 && (g.M0 == 0 && g.C0 == 0 || g.M1 == 0 && g.C1 == 0):
		return devices.BadSetting("gain_model", "(m0 x + c0) / (m1 x + c1) needs one of m0 and c0, and one of m1 and c1")
	}
	return nil
}

// picture gets the mode of the default format, or nil for a sensor without modes.
func (s *sensor) picture(m *mode) (*devices.Picture, error) {
	response, err := s.response()
	if err != nil {
		return nil, err
	}
	p := &devices.Picture{
		Scene: s.Scene, Light: s.Light, Colours: response, ActiveArea: s.ActiveArea, BlackLevel: s.BlackLevel,
		ExposureDelay: *cmp.Or(s.Delays.Exposure, new(uint8(2))),
		GainDelay:     *cmp.Or(s.Delays.Gain, new(uint8(1))),
		BlankingDelay: *cmp.Or(s.Delays.Blanking, new(uint8(2))),
	}
	if min(p.ExposureDelay, p.GainDelay, p.BlankingDelay) == 0 || max(p.ExposureDelay, p.GainDelay, p.BlankingDelay) > devices.MaxDelay {
		return nil, devices.BadSetting("delays", "a delay runs from 1 to %d frames", devices.MaxDelay)
	}
	if s.GainModel != nil {
		if err := s.GainModel.check(); err != nil {
			return nil, err
		}
		p.AnalogueGain = s.GainModel.factor
	}
	switch {
	case m != nil:
		lines := cmp.Or(int64(s.NominalExposure), s.defaultExposure)
		p.NominalExposure = time.Duration(math.Round(float64(lines) * float64(m.LineLength) / float64(m.PixelRate) * float64(time.Second)))
	case s.NominalExposure != 0:
		return nil, devices.BadSetting("nominal_exposure", "a sensor without modes has no line time; set the default of its exposure control")
	}
	return p, nil
}
