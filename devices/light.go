package devices

// The range of colour temperatures, and that of light which a profile does not describe.
const (
	MinKelvin     = 1500
	MaxKelvin     = 15000
	DefaultKelvin = 5000
)

// MaxBrightness bounds Light.Brightness.
const MaxBrightness = 1000

// Light is what falls on a source's scene. A field that is nil has its default.
type Light struct {
	Brightness *float64 `yaml:"brightness" json:"brightness,omitempty" doc:"Multiplies the light: 0.25 needs four times the exposure. The default is 1."`
	Kelvin     *float64 `yaml:"kelvin" json:"kelvin,omitempty" doc:"The colour temperature; the default is 5000."`
}

// Check returns a [SettingError] for a value that is out of range.
func (l Light) Check() error {
	if b := l.Brightness; b != nil && !(*b >= 0 && *b <= MaxBrightness) {
		return BadSetting("brightness", "%v is outside the range of 0 to %d", *b, MaxBrightness)
	}
	if k := l.Kelvin; k != nil && !(*k >= MinKelvin && *k <= MaxKelvin) {
		return BadSetting("kelvin", "%v is outside the range of %d to %d", *k, MinKelvin, MaxKelvin)
	}
	return nil
}

// ColourResponse is how a sensor sees colours. The zero value is a typical sensor whose
// greys are grey at DefaultKelvin.
type ColourResponse struct {
	// Greys is in the order of rising temperature.
	Greys []Grey
	// Cast leaves raw frames with the colour cast that Greys describe. Without it, only the
	// change of that cast from DefaultKelvin shows.
	Cast bool
	// Matrix, if not zero, is the colour correction that raw frames need after their white balance.
	Matrix [3][3]float64
}

// Grey is how a sensor sees grey under one light.
type Grey struct {
	Kelvin float64 `yaml:"kelvin" doc:"The colour temperature of the light."`
	Red    float64 `yaml:"red" doc:"The raw level of red, as a share of green's."`
	Blue   float64 `yaml:"blue" doc:"The same for blue."`
}
