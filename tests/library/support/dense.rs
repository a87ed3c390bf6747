//! Textbook dense linear algebra, which shares nothing with the solver's.

pub type Matrix = Vec<Vec<f64>>;

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rows are the images of the unit vectors.
pub fn matrix_of(size: usize, apply: impl Fn(&[f64], &mut [f64])) -> Matrix {
    let image = |index: usize| {
        let (mut unit, mut image) = (vec![0.0; size], vec![0.0; size]);
        unit[index] = 1.0;
        apply(&unit, &mut image);
        image
    };
    (0..size).map(image).collect()
}

/// The rows of L, up to the diagonal, where L Lᵀ = `matrix`. None unless it is positive definite.
pub fn cholesky(matrix: &Matrix) -> Option<Matrix> {
    let mut factor = Matrix::new();
    for row in matrix {
        let mut new = forward(&factor, row);
        let pivot = row[new.len()] - dot(&new, &new);
        new.push((pivot > 0.0).then(|| pivot.sqrt())?);
        factor.push(new);
    }
    Some(factor)
}

fn forward(factor: &Matrix, b: &[f64]) -> Vec<f64> {
    let mut y = Vec::new();
    for (row, b) in factor.iter().zip(b) {
        y.push((b - dot(row, &y)) / row[y.len()]);
    }
    y
}

pub fn solve(matrix: &Matrix, b: &[f64]) -> Vec<f64> {
    let factor = cholesky(matrix).expect("the matrix is positive definite");
    let mut x = forward(&factor, b);
    for (index, row) in factor.iter().enumerate().rev() {
        x[index] /= row[index];
        (0..index).for_each(|other| x[other] -= row[other] * x[index]);
    }
    x
}

/// The least and greatest eigenvalue of B A, both symmetric and positive definite. They must lie
/// below 100.
pub fn eigenvalue_range(a: &Matrix, b: &Matrix) -> [f64; 2] {
    let times_transpose = |left: &Matrix, right: &Matrix| -> Matrix {
        left.iter().map(|row| right.iter().map(|other| dot(row, other)).collect()).collect()
    };
    // A B A − σ A is positive definite exactly if σ is below them all.
    let aba = times_transpose(&times_transpose(a, b), a);
    [1.0, -1.0].map(|sign: f64| {
        let (mut outside, mut inside) = (50.0 - 50.0 * sign, 50.0 + 50.0 * sign);
        for _ in 0..32 {
            let shift = f64::midpoint(outside, inside);
            let shifted = |(aba, a): (&Vec<f64>, &Vec<f64>)| {
                aba.iter().zip(a).map(|(aba, a)| sign * (aba - shift * a)).collect()
            };
            match cholesky(&aba.iter().zip(a).map(shifted).collect()) {
                Some(_) => outside = shift,
                None => inside = shift,
            }
        }
        outside
    })
}
