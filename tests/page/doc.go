// Package page tests the live page in a real browser.
package page
