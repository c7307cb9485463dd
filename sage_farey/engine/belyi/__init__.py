"""Belyi maps of genus 0 and 1: numerically, exactly, and with a certificate."""
