package config

// Services is the settings by which a team's other services learn who is calling.
type Services struct {
	ServiceToken string `env:"SERVICE_TOKEN"`
}

func (s *Services) check(k *checker) {
	k.secret("SERVICE_TOKEN", s.ServiceToken)
}
