// Package services is the routes by which a team's other services learn who is calling.
package services
