import java.util.Arrays;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.apache.commons.math3.analysis.integration.IterativeLegendreGaussIntegrator;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.solvers.LaguerreSolver;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.fraction.BigFraction;
import org.apache.commons.math3.fraction.Fraction;
import org.apache.commons.math3.geometry.euclidean.threed.Rotation;
import org.apache.commons.math3.geometry.euclidean.threed.RotationConvention;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;
import org.apache.commons.math3.util.FastMath;

/** Commons Math computes with complex numbers, vectors, fractions, matrices and samples. */
public final class Driver {
  private static final int STEPS = 2000;
  private static final int ORDER = 12;
  private static final int SAMPLES = 256;

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      RandomGenerator random = new Well19937c(round);
      double[] results = {
        complex(random),
        geometry(random),
        fractions(),
        matrices(random),
        samples(random),
        calculus()
      };
      sum = sum * 31 + Arrays.hashCode(results);
    }
    return sum;
  }

  private static double complex(RandomGenerator random) {
    Complex c = new Complex(random.nextDouble() / 4, random.nextDouble() / 4);
    Complex z = Complex.ZERO;
    for (int i = 0; i < STEPS; i++) {
      z = z.multiply(z).add(c).divide(c.exp()).sqrt().subtract(c.conjugate());
    }
    return z.abs() + new LaguerreSolver().solveAllComplex(new double[] {4, 0, 1, 2, 1}, 0)[0].abs();
  }

  private static double geometry(RandomGenerator random) {
    Vector3D position = new Vector3D(1, random.nextDouble(), 0);
    for (int i = 0; i < STEPS; i++) {
      Vector3D axis = position.crossProduct(Vector3D.PLUS_K).add(0.5, Vector3D.PLUS_I).normalize();
      Rotation turn = new Rotation(axis, 0.01, RotationConvention.VECTOR_OPERATOR);
      position = turn.applyTo(turn).applyTo(position);
    }
    return position.distance(Vector3D.PLUS_J);
  }

  private static double fractions() {
    BigFraction harmonic = BigFraction.ZERO;
    double sum = 0;
    for (int i = 1; i < 60; i++) {
      harmonic = harmonic.add(new BigFraction(1, i));
      sum += new Fraction(i, 7).multiply(new Fraction(3, i + 1)).add(Fraction.ONE).doubleValue();
    }
    return sum + harmonic.doubleValue();
  }

  private static double matrices(RandomGenerator random) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(ORDER, ORDER);
    for (int i = 0; i < ORDER * ORDER; i++) {
      matrix.setEntry(i / ORDER, i % ORDER, random.nextGaussian());
    }
    return new LUDecomposition(matrix).getSolver().getInverse().getTrace()
        + new EigenDecomposition(matrix.multiply(matrix.transpose())).getRealEigenvalue(0)
        + new SingularValueDecomposition(matrix).getConditionNumber();
  }

  private static double samples(RandomGenerator random) {
    double[] values = new GammaDistribution(random, 2, 3).sample(SAMPLES);
    double[] times = new double[SAMPLES];
    Arrays.setAll(times, i -> i);
    DescriptiveStatistics statistics = new DescriptiveStatistics(values);
    FastFourierTransformer fourier = new FastFourierTransformer(DftNormalization.STANDARD);
    return statistics.getPercentile(90)
        + statistics.getSkewness()
        + fourier.transform(values, TransformType.FORWARD)[3].abs()
        + new SplineInterpolator().interpolate(times, values).value(17.5);
  }

  private static double calculus() {
    DerivativeStructure x = new DerivativeStructure(2, 3, 0, 0.7);
    DerivativeStructure y = new DerivativeStructure(2, 3, 1, 1.3);
    return x.multiply(y).sin().add(y.log()).pow(3).getPartialDerivative(1, 2)
        + new IterativeLegendreGaussIntegrator(5, 1e-9, 1e-9).integrate(9999, FastMath::cos, 0, 9);
  }
}
